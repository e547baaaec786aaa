"""Exported SBML. It is held against libSBML's validator, and against libSBML's own evaluation of its mathematics."""

import libsbml
import pytest
from sbml_models import EVENT, exchange, in_level_2, initially, model, reaction, rules, species

KF = '<localParameter id="kf" value="7" units="dimensionless" name="on rate"/>'
LEVEL_1 = """<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="m">
<listOfCompartments><compartment name="c" volume="2"/></listOfCompartments>
<listOfSpecies><species name="A" compartment="c" initialAmount="6"/></listOfSpecies>
<listOfReactions><reaction name="r"><listOfProducts><speciesReference species="A"/></listOfProducts>
<kineticLaw formula="kf - 2*A"><listOfParameters><parameter name="kf" value="5"/></listOfParameters></kineticLaw>
</reaction></listOfReactions></model></sbml>"""


class Exported:
    """The initial state of an SBML text, as libSBML works it out once some parameters are changed."""

    def __init__(self, text, **changed):
        self.document = libsbml.readSBMLFromString(text)
        self.document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
        self.document.checkConsistency()
        found = map(self.document.getError, range(self.document.getNumErrors()))
        assert [error.getMessage() for error in found if error.isError() or error.isFatal()] == []
        self.model = self.document.getModel()
        for name, value in changed.items():
            self.model.getParameter(name).setValue(value)
        settings = libsbml.ConversionProperties()
        settings.addOption("promoteLocalParameters", True)
        assert self.document.convert(settings) == libsbml.LIBSBML_OPERATION_SUCCESS
        self.model = self.document.getModel()

    def value(self, math):
        libsbml.SBMLTransforms.clearComponentValues()
        return libsbml.SBMLTransforms.evaluateASTNode(math, self.model)

    def __getitem__(self, name):
        return self.value(libsbml.parseL3FormulaWithModel(name, self.model))

    def is_at_rest(self):
        flows = {s.getId(): [] for s in self.model.getListOfSpecies() if not s.getBoundaryCondition()}
        for step in self.model.getListOfReactions():
            rate = self.value(step.getKineticLaw().getMath())
            for sign, side in ((-1, step.getListOfReactants()), (1, step.getListOfProducts())):
                for reference in side:
                    flows.get(reference.getSpecies(), []).append(sign * reference.getStoichiometry() * rate)
        return all(abs(sum(terms)) < 1e-9 for terms in flows.values())


@pytest.fixture
def exported(gcrn):
    def run(text, *flags):
        done = gcrn("export", "-", "--format", "sbml", *flags, stdin=text)
        assert done.code == 0, done.err
        return done

    return run


def chain(first="cell*kf", second="cell*kr*A", **options):
    return model(reaction("make", "", "A", first) + reaction("lose", "A", "", second), **options)


AT_REST = {  # with the flags, and a constant that stays free
    "a binding": ("A + B <-> C @ kf, kr\nkf = 2\nkr = 3\nA = 1\nB = 4\nC = 0", [], "kf"),
    "a saturating law": ("0 -> S; v\nS -> 0; V*S/(K + S)\nv = 1\nV = 3\nK = 2", [], "K"),
    "a named exponent": ("0 -> S; v\nS -> 0; S^n\nv = 8\nn = 3", [], "n"),
    "a real variable": ("dV/dt = E - V\nE = -70", [], "E"),
    "volumes": ("[volume] B = nucleus\nA <-> B\nnucleus = 0.1\nA = 1", [], "k1"),
    "names that mean something else": ('"NF-kB" <-> pi + "<&" @ time_, INF\nN := pi + "<&"\nINF = 2', [], "INF"),
    "long numbers": ("0 -> A @ 1234567890123*k\nA -> 0 @ 0.1234567890123456789\nk = 1e-12", [], None),
    "two compartments": (exchange("kf*A - kr*B", members=species("A") + species("B", "core")), [], "kf"),
    "amounts": (exchange("kf*A - kr*B", members=species("A", amounts=True) + species("B")), [], "kf"),
    "an initial amount": (exchange(members=species("A", extra='initialAmount="6"') + species("B")), [], "kf"),
    "a constant tied to others": (exchange(more=initially(kr="kf/n")), [], "n"),
    "a constant from the old state": (exchange(more=initially(kr="A + 2*B")), [], "kf"),
    "a local parameter": (model(reaction("r", "A", "B", "kf*A", KF) + reaction("s", "B", "A", "kf*B")), [], "kf_r"),
    "Level 1": (LEVEL_1, [], "kf"),
    "--set": (exchange(), ["--set", "kr=5"], "kf"),
    "--set to a formula": (exchange(), ["--set", "kr=2*j"], "j"),
    "--set to INF": (exchange("kf*A/(1 + B/kr) - B"), ["--set", "kr=INF"], "kf"),
    "--solve-for": ("0 -> A\nA -> 0\n3 A -> 2 A\n5 A -> 4 A", ["--solve-for", "k1"], "k3"),
    "--solve-for a local parameter": (
        model(reaction("r", "", "A", "kf", KF) + reaction("s", "A", "", "kr*A + A^5")),
        ["--solve-for", "kf_r"],
        "kr",
    ),
    "--totals": ("A + B <-> C @ kf, kr\nkf = 2\nkr = 3\nA = 1\nB = 4\nC = 0", ["--totals", "--fluxes"], "kf"),
    "--set of a rule": (exchange(more=rules("kr := time")), ["--set", "kr=5"], "kf"),
    "--set of a label": (model(reaction("r", "A", "B", "kf*A - B") + reaction("s", "B", "", "B")), ["--set=s=0"], "kf"),
    "--fix": (model(reaction("r", "A", "B", "kf*A") + reaction("s", "B", "", "kr*B")), ["--fix", "A"], "kf"),
    "--zero": ("0 <-> S\nS + I -> 2 I\nI -> 0", ["--zero", "I"], "k1"),
    "--mass-action": (chain("", ""), ["--mass-action"], "k_make"),
}


@pytest.mark.parametrize("case", AT_REST)
def test_the_model_is_valid_and_at_rest_and_stays_so_when_a_constant_changes(exported, case):
    text, flags, free = AT_REST[case]
    written = exported(text, *flags).out
    assert Exported(written).is_at_rest()
    if free:
        assert Exported(written, **{free: Exported(written)[free] * 1.25}).is_at_rest()


def test_the_check_of_these_tests_can_fail():
    assert not Exported(exchange()).is_at_rest()


def test_parameters_take_their_values_from_the_initial_state(exported):
    state = Exported(exported(AT_REST["a binding"][0], "--free", "A,B").out)
    assert [state[name] for name in "ABC"] == pytest.approx([1, 4, 8 / 3])


def test_a_species_that_starts_at_0_gets_a_value_and_that_is_said(exported):
    done = exported("A <-> B\nA = 0\nB = 20\nk1 = 1\nk2 = 2", "--free", "A")
    assert Exported(done.out)["A"] == 20
    assert "gives these parameters no positive value" in done.err


def test_the_rest_of_an_sbml_file_is_kept(exported):
    notes = '<notes><p xmlns="http://www.w3.org/1999/xhtml">by hand</p></notes>'
    spare = '<localParameter id="spare" value="1"/>'
    steps = reaction("r", "A", "B", "kf*A", KF + spare) + reaction("s", "B", "A", "kf*B")
    done = exported(model(steps, more=EVENT).replace("<model >", f"<model>{notes}"), "--ignore-events")
    document = libsbml.readSBMLFromString(done.out)
    kept, moved = document.getModel(), document.getModel().getParameter("kf_r")
    assert "by hand" in kept.getNotesString()
    assert (kept.getNumEvents(), kept.getNumSpecies(), kept.getNumReactions()) == (1, 3, 2)
    assert (moved.getValue(), moved.getUnits(), moved.getName()) == (7, "dimensionless", "on rate")
    assert [p.getId() for p in kept.getReaction("r").getKineticLaw().getListOfLocalParameters()] == ["spare"]
    assert "events are kept" in done.err


def test_the_loose_notes_and_annotations_of_an_old_level_are_kept_and_valid(exported):
    notes = '<notes><html xmlns="http://www.w3.org/1999/xhtml"><body>by hand</body></html></notes>'
    annotation = '<annotation xmlns:t="urn:tool"><t:first/><t:second/><third/></annotation>'
    old = in_level_2(">").replace('/version4" level="2" version="4"', '" level="2" version="1"')
    written = exported(old.replace("<model>", f"<model>{notes}{annotation}")).out
    assert Exported(written).is_at_rest()
    assert all(part in written for part in ("by hand", "<t:first/>", "<t:second/>", "<third/>"))


def test_antimony_is_written_as_its_sbml(exported):
    pytest.importorskip("antimony")
    state = Exported(exported("model m\nJ: -> A; v\nA -> ; k*A; v = 6; k = 2\nend").out)
    assert (state["A"], state.model.getReaction(0).getId()) == (3, "J")


def test_an_inequality_becomes_a_constraint(exported):
    written = exported(AT_REST["a saturating law"][0]).out
    for limit, holds in ((3, True), (0.5, False)):
        state = Exported(written, V=limit)
        assert all(state.value(found.getMath()) for found in state.model.getListOfConstraints()) == holds


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("0 -> A\nA -> 0\n3 A -> 2 A\n5 A -> 4 A", "an equation is left to solve; --solve-for auto"),
        ("0 -> S; v\nS -> 0; V*S/(K + S)\nv = 5\nV = 3\nK = 2", "they need V - v > 0"),
        (chain(kr=0), "--set kr=0"),
        (
            chain(more=initially(n="piecewise(kf, A < 1, kr)"), second="cell*n*A", kf=1),
            "would not start at a steady state",
        ),
    ],
)
def test_what_cannot_be_written_is_refused_and_no_file_is_left(gcrn, tmp_path, text, said):
    done = gcrn("export", "-", "-o", "out.xml", stdin=text)
    assert done.code == 3
    assert said in " ".join(done.err.split())
    assert not (tmp_path / "out.xml").exists()
