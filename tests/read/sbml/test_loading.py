"""Which SBML texts are read: the levels, the packages, and faults that do or do not touch the mathematics."""

from fractions import Fraction

import pytest
from sbml_models import exchange, in_level_2, math, species

from gcrn_cli import InputError, parse

PACKAGE = "http://www.sbml.org/sbml/level3/version1/{}/version1"


def with_package(text, package, required):
    declared = f'xmlns:{package}="{PACKAGE.format(package)}" {package}:required="{required}"'
    return text.replace('level="3"', f'{declared} level="3"')


def hierarchical(definitions, inside="part", replaced=""):
    """A main model with the species X and two submodels, one and two."""
    submodels = "".join(f'<comp:submodel comp:id="{name}" comp:modelRef="{inside}"/>' for name in ("one", "two"))
    main_species = species("X").replace("/>", f">{replaced}</species>")
    text = f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model id="main">
    <listOfCompartments><compartment id="cell" size="2" constant="true"/></listOfCompartments>
    <listOfSpecies>{main_species}</listOfSpecies>
    <comp:listOfSubmodels>{submodels}</comp:listOfSubmodels></model>{definitions}</sbml>"""
    return with_package(text, "comp", "true")


def defined(*bodies):
    listed = "".join(f'<comp:modelDefinition id="{name}">{body}</comp:modelDefinition>' for name, body in bodies)
    return f"<comp:listOfModelDefinitions>{listed}</comp:listOfModelDefinitions>"


def holding(inner, count=1):
    listed = "".join(f'<comp:submodel comp:id="s{i}" comp:modelRef="{inner}"/>' for i in range(count))
    return f"<comp:listOfSubmodels>{listed}</comp:listOfSubmodels>"


def body(text):
    return text.partition("<model >")[2].partition("</model>")[0]


def level_1(law, rules=""):
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="m">
    <listOfCompartments><compartment name="c" volume="2"/></listOfCompartments>
    <listOfSpecies><species name="A" compartment="c" initialAmount="6"/></listOfSpecies>
    <listOfParameters><parameter name="p" value="1"/></listOfParameters>{rules}
    <listOfReactions><reaction name="r"><listOfReactants>
    <speciesReference species="A" stoichiometry="3" denominator="2"/></listOfReactants>
    <kineticLaw formula="{law}"><listOfParameters><parameter name="k" value="5"/></listOfParameters></kineticLaw>
    </reaction></listOfReactions></model></sbml>"""


HARMLESS = {
    "a diagram with faults": with_package(exchange(), "layout", "false").replace(
        "</model>", '<layout:listOfLayouts><layout:layout wrong="1"><x/></layout:layout></layout:listOfLayouts></model>'
    ),
    "a diagram that is called required": with_package(exchange(), "render", "true"),
    "an annotation with an undeclared prefix": exchange().replace("<model >", "<model><annotation><a:b/></annotation>"),
    "notes that are not XHTML": exchange().replace("<model >", "<model><notes>1 &lt; 2</notes>"),
    "a constraint with no meaning": exchange(
        more="<listOfConstraints><constraint><x/></constraint></listOfConstraints>"
    ),
    "an undefined unit": exchange().replace('id="kf"', 'id="kf" units="per second"'),
    "a model id with spaces": exchange(attributes='id="my model"'),
    "no reversible flag": exchange().replace(' reversible="false"', ""),
    "no constant flag on a parameter": exchange().replace('value="3" constant="false"', 'value="3"'),
    "no constant flag on a stoichiometry": exchange().replace('"1" constant="true"', '"1"'),
    "an empty list": exchange(more="<listOfRules/>")
    .replace('2/core" level="3" version="2"', '1/core" level="3" version="1"')
    .replace('reversible="false"', 'reversible="false" fast="false"'),
    "a unit with faults": exchange(
        more='<listOfUnitDefinitions><unitDefinition id="a b"><listOfUnits><unit kind="cup" scale="x"/></listOfUnits>'
        "</unitDefinition></listOfUnitDefinitions>"
    ),
    "a diagram outside its package": exchange(more='<listOfLayouts><layout id="l"/></listOfLayouts>'),
    "attributes of other tools and levels": exchange().replace(
        '<species id="A"', '<species colour="1" charge="2" id="A"'
    ),
    "a fast flag that the level lacks": exchange().replace("<reaction ", '<reaction fast="false" compartment="a b" '),
    "comments and CDATA in a name": exchange().replace("<ci> kf </ci>", "<ci> k<!-- - --><![CDATA[f]]> </ci>"),
}
REFUSED = {
    "HTML page": "<!DOCTYPE html>\n<html><body>Not found<br></body></html>",
    "truncated": exchange()[:-200],
    "not well-formed": exchange().replace("swap", "\ud800"),
    "not SBML": "<notes/>",
    "DOCTYPE": exchange().replace("<sbml", '<!DOCTYPE sbml [<!ENTITY e SYSTEM "other.txt">]><sbml'),
    "package qual": with_package(exchange(), "qual", "true"),
    "nested past the limit": exchange().replace("<model >", "<model>" + "<a>" * 100_000),
    "stoichometry": exchange().replace("stoichiometry", "stoichometry"),
    "boundaryCondition": exchange().replace('boundaryCondition="false"', ""),
    "invalid SBML.*double": exchange(kf="1,5"),
    "'fast' is not part": exchange().replace("<reaction ", '<reaction fast="true" '),
    "'initialamount' is not part": exchange().replace("initialConcentration", "initialamount"),
    "`1,5` is not a number": exchange().replace("<ci> kf </ci>", "<cn>1,5</cn>"),
    "`1.5` is not a number of the type integer": exchange().replace("<ci> kf </ci>", '<cn type="integer">1.5</cn>'),
    "base other than 10": exchange().replace("<ci> kf </ci>", '<cn type="integer" base="16">10</cn>'),
    "another file": hierarchical(
        '<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="part" comp:source="part.xml"/>'
        "</comp:listOfExternalModelDefinitions>"
    ),
    "holds itself": hierarchical(defined(("part", holding("part")))),
    "limit of 1,000 submodels": hierarchical(defined(*((f"m{i}", holding(f"m{i + 1}", 9)) for i in range(30))), "m0"),
    "nowhere": hierarchical(defined(("part", body(exchange()))), "nowhere"),
}


@pytest.mark.parametrize("fault", HARMLESS)
def test_a_fault_that_leaves_the_mathematics_alone_stops_nothing(fault):
    assert parse(HARMLESS[fault]) == parse(exchange())


def test_the_lists_of_level_2_may_be_out_of_order():
    text, listed = in_level_2(">", "k - A"), '<listOfParameters><parameter id="k" value="3"/></listOfParameters>'
    early, in_place = (text.replace(tag, listed + tag) for tag in ("<listOfSpecies>", "<listOfReactions>"))
    assert parse(early) == parse(in_place)


@pytest.mark.parametrize(
    ("markup", "value"),
    [
        ('<cn type="integer"> 10000000000 </cn>', 10**10),
        ('<cn type="rational">1<sep/>30000000000</cn>', Fraction(1, 3 * 10**10)),
        ('<cn type="e-notation"> 1.5 <sep/> -3 </cn>', Fraction(3, 2000)),
        ("<cn>1e-400</cn>", Fraction(1, 10**400)),
    ],
)
def test_numbers_past_the_range_of_libsbml_keep_their_values(markup, value):
    assert parse(exchange().replace("<ci> kf </ci>", markup)).reactions[0].rate.coefficient == value


def test_level_2_may_declare_the_packages_for_diagrams():
    declared = (
        f'xmlns:layout="{PACKAGE.format("layout")}" layout:required="false" '
        'xmlns:old="http://projects.eml.org/bcb/sbml/level2" old:required="false"'
    )
    assert parse(in_level_2(">", attributes=declared)) == parse(in_level_2(">"))


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(cause):
    with pytest.raises(InputError, match=cause):
        parse(REFUSED[cause])


def test_lines_are_counted_in_the_whole_file():
    text = exchange("kf*time").replace("<model >", "<model\n><notes>\n\n<p>a\nb</p>\n</notes>\n")
    with pytest.raises(InputError) as raised:
        parse(text)
    assert "<reaction" in text.split("\n")[raised.value.diagnostics[0].span.line - 1]


def test_level_1_has_formulas_as_text_and_rational_stoichiometry():
    rule = '<listOfRules><parameterRule name="p" type="rate" formula="1 - p"/></listOfRules>'
    network = parse(level_1("c*k*pow(A, 2)*log(p)", rule))
    expected = parse("1.5 A -> 0; k*A^2*log(p)\ndp/dt = 1 - p\np = 1")
    assert (network.species, network.reactions) == (expected.species, expected.reactions)
    assert (network.values["A"], network.values["k"]) == (3, 5)


def test_submodels_are_put_together():
    shared = "".join(f'<comp:replacedElement comp:submodelRef="{name}" comp:idRef="A"/>' for name in ("one", "two"))
    replaced = f"<comp:listOfReplacedElements>{shared}</comp:listOfReplacedElements>"
    network = parse(hierarchical(defined(("part", body(exchange("kf*A - kr*B")))), replaced=replaced))
    assert network.species == ("X", "one__B", "two__B")
    assert [(dict(r.source), r.label) for r in network.reactions[:2]] == [
        ({"X": 1}, "one__swap"),
        ({"one__B": 1}, "one__swap"),
    ]
    assert (network.values["one__kf"], network.values["two__kr"]) == (2, 3)


def test_a_refusal_in_a_submodel_has_its_line():
    text = hierarchical(defined(("part", body(exchange("time")))))
    with pytest.raises(InputError, match="one__swap depends on time") as raised:
        parse(text)
    assert "<reaction" in text.split("\n")[raised.value.diagnostics[0].span.line - 1]


def test_a_rational_number_in_a_stoichiometry_keeps_its_denominator():
    half = math("1").replace('<cn type="integer"> 1 </cn>', '<cn type="rational"> 1 <sep/> 2 </cn>')
    (made, _) = parse(in_level_2(f"><stoichiometryMath>{half}</stoichiometryMath>")).reactions
    assert made.change["A"] == 0.5


def test_a_stoichiometry_whose_denominator_is_zero_is_refused():
    with pytest.raises(
        InputError, match="the stoichiometry of the reaction r cannot be worked out: it divides by zero"
    ):
        parse(level_1("k*A").replace('denominator="2"', 'denominator="0"'))
