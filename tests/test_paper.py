"""The results of Johnston, Müller and Pantea (2019). Every expected value here is as the paper prints it."""

import pytest
import sympy
from oracle import same, symbolic

from gcrn_cli import analyze

ENVZ = "(((k9 + sigma1)*k14 + k9*k13)*k11 + sigma1*k14*k10)"
WNT = "((k28 + sigma2 + k31)*k26 + k25*(k28 + k31))"
# By the kinetic complex of each vertex.
TREE_CONSTANTS = {
    "histidine_kinase": {
        "X": "k2*k4*sigma1",
        "Xp + Y": "k1*(k3 + sigma1)*k4",
        "X + Yp": "k1*k2*k4",
        "Yp": "k1*k2*sigma1",
    },
    "envz_ompr": {
        "XD": f"(k4 + k5)*{ENVZ}*k2*k6*k8*k12",
        "X": f"(k4 + k5)*{ENVZ}*k1*k6*k8*k12",
        "XT": f"k6*{ENVZ}*k12*k1*k8*k3",
        "Xp + Y": f"(k7 + k8)*{ENVZ}*k5*k1*k3*k12",
        "XpY": f"k5*{ENVZ}*k12*k1*k6*k3",
        "XD + Yp": "(k10 + k11)*k12*(k13 + k14)*k1*k3*k5*k6*k8",
        "XDYp": "k1*k12*k3*k5*k6*k8*k9*(k13 + k14)",
        "XT + Yp": "(k13 + k14)*k1*k3*k5*k6*k8*sigma1*(k10 + k11)",
        "XTYp": "k1*k3*k5*k6*k8*sigma1*(k10 + k11)*k12",
    },
    "wnt": {
        "X1": "k2*k4",
        "X2": "k1*k4",
        "X3": "k1*k3",
        "X5": "k6",
        "X7": "k5",
        "X11 + X12": "k8",
        "X13": "k7",
        "X3 + X6": "(k10 + k11)*k12*k14",
        "X15": "k9*k12*k14",
        "X7 + X9": "k9*k11*(k13 + k14)",
        "X17": "k9*k11*k12",
        "X2 + X4": "(k16 + k17)*k18*k20",
        "X14": "k15*k18*k20",
        "X5 + X8": "k15*k17*(k19 + k20)",
        "X16": "k15*k17*k18",
        "X4 + X10": f"(k22 + k23)*k24*k30*{WNT}*sigma1",
        "X10": f"k21*(k22 + k23)*k24*k30*{WNT}",
        "X11": "k21*(k22 + k23)*k24*(k25 + k26)*k27*k30",
        "X6 + X11": "k21*(k22 + k23)*(k25 + k26)*k27*k30*sigma2",
        "X18": f"k21*k24*k30*{WNT}*sigma1",
        "X19": "k21*(k22 + k23)*k24*k27*k30*sigma2",
        "0": "((((k28 + sigma2 + k31)*k29 + (sigma1 + k27)*k31 + sigma2*k27 + sigma1*(sigma2 + k28))*k26"
        " + k25*((k28 + k31)*k29 + (sigma1 + k27)*k31 + sigma1*k28))*k23"
        " + k22*(((k28 + sigma2 + k31)*k29 + k27*(k31 + sigma2))*k26 + k25*((k28 + k31)*k29 + k31*k27)))*k24*k21",
    },
}


def explained(gcrn, model):
    result = gcrn("analyze", f"zoo:{model}", "--explain", "--format", "json").json
    names = [*result["equilibria"]["definitions"], *result["working"]["definitions"]]
    return result, lambda text: symbolic(text).subs([(symbolic(n), symbolic(v)) for n, v in reversed(names)])


def test_histidine_kinase_formulas():
    species = analyze("zoo:histidine_kinase").species
    assert same(species["X"], "k4/sigma1")
    assert same(species["Xp"], "k1*(k3 + sigma1)*k4/(k2*sigma1**2*tau1)")
    assert same(species["Y"], "tau1")
    assert same(species["Yp"], "k1/sigma1")


def test_envz_ompr_has_its_sigma_solved_and_yp_robust(gcrn):
    fixed = gcrn("analyze", "zoo:envz_ompr", "--format", "json").json["equilibria"]["fixed"]
    assert same(symbolic(fixed["sigma1"]), "k1*k3*k12/(k2*(k4 + k5))")
    ((name, value),) = analyze("zoo:envz_ompr").acr.items()
    printed = (
        "(((k2*(k4 + k5)*k9 + k1*k3*k12)*k14 + k13*k2*k9*(k4 + k5))*k11 + k1*k3*k12*k14*k10)"
        "/(k5*k3*k1*(k13 + k14)*(k10 + k11))"
    )
    assert name == "Yp"
    assert same(1 / value, printed)  # The paper prints the reciprocal.


@pytest.mark.parametrize("model", TREE_CONSTANTS)
def test_tree_constants(gcrn, model):
    result, inlined = explained(gcrn, model)
    kinetic = [sum(map(symbolic, vertex["kinetic"]), sympy.S.Zero) for vertex in result["translation"]["vertices"]]
    ours = {key: inlined(text).expand() for key, text in zip(kinetic, result["working"]["tree_constants"], strict=True)}
    assert ours == {symbolic(key): symbolic(text).expand() for key, text in TREE_CONSTANTS[model].items()}


@pytest.mark.parametrize("model", TREE_CONSTANTS)
def test_the_matrices_are_what_theorem_2_asks_for(gcrn, model):
    result, _ = explained(gcrn, model)
    working, species = result["working"], result["network"]["species"]
    m = sympy.Matrix([[column.get(name, 0) for column in working["M"]] for name in species])
    h, b = (sympy.Matrix([working[key][name] for name in species]) for key in "HB")
    assert m.T * h * m.T == m.T
    assert (m.T * b).is_zero_matrix
    assert b.rank() == b.cols == len(species) - m.rank()
    assert len(working["C"]) == m.cols - m.rank()
    assert all((m * sympy.Matrix(column)).is_zero_matrix for column in working["C"])


@pytest.mark.parametrize(
    ("model", "original", "translated"),
    [("histidine_kinase", 1, [1, 0, 0]), ("envz_ompr", 2, [1, 0, 1]), ("wnt", 4, [2, 0, 0])],
)
@pytest.mark.parametrize("translation", ["author", "auto"])
def test_deficiencies(model, original, translated, translation):
    result = analyze(f"zoo:{model}", translation=translation).to_json()
    assert result["network"]["deficiency"] == original
    assert [result["translation"][f"{kind}deficiency"] for kind in ("", "effective_", "kinetic_")] == translated
    assert result["translation"]["weakly_reversible"]
    assert result["equilibria"]["status"] == "explicit"
