<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"><model >
<listOfCompartments><compartment id="cell" size="2" constant="false" spatialDimensions="3"/>
<compartment id="core" size="0.5" constant="true" spatialDimensions="3"/></listOfCompartments>
<listOfSpecies><species id="A" compartment="cell" constant="false" boundaryCondition="false" hasOnlySubstanceUnits="false" initialConcentration="1"/><species id="B" compartment="core" constant="false" boundaryCondition="false" hasOnlySubstanceUnits="false" initialConcentration="1"/><species id="C" compartment="core" constant="false" boundaryCondition="false" hasOnlySubstanceUnits="false" initialConcentration="1"/><species id="D" compartment="core" constant="false" boundaryCondition="false" hasOnlySubstanceUnits="false" initialConcentration="1"/></listOfSpecies>
<listOfParameters><parameter id="kf" value="2" constant="false"/><parameter id="kr" value="3" constant="false"/><parameter id="n" value="0.5" constant="false"/></listOfParameters>
<listOfReactions><reaction id="shuttle" reversible="false" fast="false"><listOfReactants><speciesReference species="A" stoichiometry="1" constant="true"/></listOfReactants><listOfProducts><speciesReference species="B" stoichiometry="1" constant="true"/></listOfProducts><kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
  <apply>
    <minus/>
    <apply>
      <times/>
      <ci> kf </ci>
      <ci> A </ci>
    </apply>
    <apply>
      <times/>
      <ci> kr </ci>
      <ci> B </ci>
    </apply>
  </apply>
</math></kineticLaw></reaction>
<reaction id="bind" reversible="false" fast="false"><listOfReactants><speciesReference species="B" stoichiometry="1" constant="true"/><speciesReference species="C" stoichiometry="1" constant="true"/></listOfReactants><listOfProducts><speciesReference species="D" stoichiometry="1" constant="true"/></listOfProducts><kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
  <apply>
    <times/>
    <ci> core </ci>
    <ci> kf </ci>
    <ci> B </ci>
    <ci> C </ci>
    <apply>
      <minus/>
      <cn type="integer"> 1 </cn>
      <ci> n </ci>
    </apply>
  </apply>
</math></kineticLaw></reaction>
<reaction id="turn" reversible="false" fast="false"><listOfReactants><speciesReference species="D" stoichiometry="1" constant="true"/></listOfReactants><listOfProducts><speciesReference species="A" stoichiometry="1" constant="true"/><speciesReference species="C" stoichiometry="1" constant="true"/></listOfProducts><kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
  <apply>
    <times/>
    <ci> core </ci>
    <ci> k </ci>
    <ci> D </ci>
  </apply>
</math><listOfLocalParameters><localParameter id="k" value="0.25"/></listOfLocalParameters></kineticLaw></reaction>
</listOfReactions>
</model></sbml>
