"""Small SBML models for tests. Each has the compartments cell = 2 and core = 0.5, and kf = 2, kr = 3 and n = 0.5."""

import re

import libsbml


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def species(name, compartment="cell", boundary=False, amounts=False, extra='initialConcentration="1"'):
    flags = f'boundaryCondition="{boundary}" hasOnlySubstanceUnits="{amounts}"'.replace("True", "true").replace(
        "False", "false"
    )
    return f'<species id="{name}" compartment="{compartment}" constant="false" {flags} {extra}/>'


def reaction(name, left, right, law, local=""):
    def side(tag, terms):
        references = "".join(
            f'<speciesReference species="{member}" stoichiometry="{count}" constant="true"/>'
            for *_, count, member in (["1", *term.split()] for term in terms.split("+") if term)
        )
        return f"<{tag}>{references}</{tag}>" * bool(references)

    local = f"<listOfLocalParameters>{local}</listOfLocalParameters>" * bool(local)
    law = f"<kineticLaw>{math(law)}{local}</kineticLaw>" if law else ""
    sides = side("listOfReactants", left) + side("listOfProducts", right)
    return f'<reaction id="{name}" reversible="false">{sides}{law}</reaction>\n'


def model(reactions, members=None, functions="", more="", attributes="", **values):
    values = {"kf": 2, "kr": 3, "n": 0.5} | values
    parameters = "".join(f'<parameter id="{name}" value="{value}" constant="false"/>' for name, value in values.items())
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model {attributes}>
{f"<listOfFunctionDefinitions>{functions}</listOfFunctionDefinitions>" * bool(functions)}
<listOfCompartments><compartment id="cell" size="2" constant="false" spatialDimensions="3"/>
<compartment id="core" size="0.5" constant="true" spatialDimensions="3"/></listOfCompartments>
<listOfSpecies>{members or "".join(map(species, "ABC"))}</listOfSpecies>
<listOfParameters>{parameters}</listOfParameters>{more}
{f"<listOfReactions>{reactions}</listOfReactions>" * bool(reactions)}
</model></sbml>"""


def rules(*texts):
    """From "x := formula", "x' = formula" and "0 = formula"."""

    def rule(text):
        variable, sign, formula = re.fullmatch(r"(\w+)( := |' = | = )(.*)", text).groups()
        kind = {" := ": "assignment", "' = ": "rate", " = ": "algebraic"}[sign]
        target = f' variable="{variable}"' * (kind != "algebraic")
        return f"<{kind}Rule{target}>{math(formula)}</{kind}Rule>\n"

    return f"<listOfRules>{''.join(map(rule, texts))}</listOfRules>"


def initially(**formulas):
    listed = "".join(f'<initialAssignment symbol="{n}">{math(f)}</initialAssignment>' for n, f in formulas.items())
    return f"<listOfInitialAssignments>{listed}</listOfInitialAssignments>"


def function(name, formula):
    return f'<functionDefinition id="{name}">{math(formula)}</functionDefinition>'


def exchange(law="cell*(kf*A - kr*B)", **options):
    return model(reaction("swap", "A", "B", law), **options)


def in_level_2(reference, law="3 - A", attributes=""):
    """A model with one reaction that makes A. `reference` ends the opening tag of its species reference."""
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4" {attributes}><model>
    <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
    <listOfSpecies><species id="A" compartment="c" initialAmount="1"/></listOfSpecies>
    <listOfReactions><reaction id="r"><listOfProducts><speciesReference species="A" {reference}</speciesReference>
    </listOfProducts><kineticLaw>{math(law)}</kineticLaw></reaction></listOfReactions></model></sbml>"""


EVENT = (
    '<listOfEvents><event useValuesFromTriggerTime="true"><trigger initialValue="true" persistent="true">'
    f"{math('time > 1')}</trigger></event></listOfEvents>"
)
