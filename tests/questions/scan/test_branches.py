"""Scans of one constant or total."""

import csv
import io
from decimal import Decimal

import pytest

SCHLOGL = ["zoo:schlogl", "--set", "k2=11", "--set", "k3=6", "--set", "k4=1"]


@pytest.mark.parametrize("scale", [(), ("--log",)])
def test_a_scan_goes_round_the_folds(gcrn, scale):
    """k1 = X³ - 6 X² + 11 X turns at X = 2 ± 1/sqrt(3)."""
    rows = list(csv.DictReader(io.StringIO(gcrn("scan", *SCHLOGL, "--vary", "k1", "--from", 4, "--to", 8, *scale).out)))
    assert sorted(float(row["X"]) for row in rows if row["fold"] == "1") == pytest.approx([2 - 3**-0.5, 2 + 3**-0.5])
    assert {row["branch"] for row in rows} == {"1"}
    assert sorted(float(row["k1"]) for row in (rows[0], rows[-1])) == pytest.approx([4, 8])
    for row in (row for row in rows if row["fold"] == "0"):
        x = float(row["X"])
        assert float(row["k1"]) == pytest.approx(x**3 - 6 * x**2 + 11 * x)
        assert (row["stable"] == "1") == (abs(x - 2) > 3**-0.5)


def test_a_scan_of_a_network_with_no_equilibrium_says_why(gcrn):
    words = "scan - --vary k1 --from 1 --to 2 --set k2=1,k3=1 --total E=1,S=1"
    run = gcrn(*words.split(), stdin="E + S <-> ES -> E + P")
    assert (run.code, run.out, "P only ever rises" in run.err) == (0, "branch,k1,E,S,ES,P,stable,fold\n", True)


def test_a_name_is_no_formula_in_csv(gcrn):
    out = gcrn("scan", "-", "--vary", "a", "--from", 1, "--to", 2, stdin='0 <-> "=1+1" @ a, 1').out
    assert out.startswith("branch,a,'=1+1,stable,fold\n")


def test_a_scan_takes_no_rounding_error_for_a_branch(gcrn):
    """A - C - D is conserved at 0, and equilibria need A = D, so C would be 0."""
    model = "0 -> A + C @ a\nA + C -> 0 @ 1\n2 A -> 3 A + D @ 1\nA + D -> 0 @ 1\nA = 2\nC = 1\nD = 1"
    assert gcrn("scan", "-", "--vary", "a", "--from", 0.5, "--to", 2, stdin=model).code == 3


def scanned(gcrn, model, words):
    """The rows as numbers, and the warnings."""
    run = gcrn("scan", "-", *words.split(), stdin=model)
    assert run.code == 0, run.err
    return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(io.StringIO(run.out))], run.err


SIR = "0 <-> S @ 1, 1\nS + I -> 2 I @ b\nI -> 0 @ 2"  # R0 = b/2
BRUSSELATOR = "0 <-> X @ 1, 1\nX -> Y @ b\n2 X + Y -> 3 X @ 1"  # a Hopf point at b = 2


def test_a_hopf_point_is_a_row_only_on_request(gcrn):
    rows, _ = scanned(gcrn, BRUSSELATOR, "--vary b --from 1 --to 3.3 --hopf")
    assert list(rows[0]) == ["branch", "b", "X", "Y", "stable", "fold", "hopf"]
    assert [row["b"] for row in rows if row["hopf"]] == pytest.approx([2], rel=1e-8)
    assert all(row["stable"] == (row["b"] < 2) for row in rows if not row["hopf"])
    assert list(scanned(gcrn, BRUSSELATOR, "--vary b --from 1 --to 3.3")[0][0])[-1] == "fold"


def test_a_range_that_ends_at_a_hopf_point_does_not_end_stable(gcrn):
    rows, _ = scanned(gcrn, BRUSSELATOR, "--vary b --from 0.3 --to 2")
    assert [(row["b"], row["stable"]) for row in rows if not row["stable"]] == [(2, 0)]


def test_a_centre_is_never_stable_and_has_no_hopf_point(gcrn):
    rows, _ = scanned(gcrn, "A -> 2 A @ a\nA + B -> 2 B @ 1\nB -> 0 @ 1", "--vary a --from 1 --to 2 --hopf")
    assert {(row["stable"], row["hopf"]) for row in rows} == {(0, 0)}


def test_a_closed_loop_is_found_from_the_files_own_value(gcrn):
    """Gray and Scott: equilibria need f > 4 (f + k)², so the loop turns at the roots of that quadratic."""
    model = "0 <-> A @ f, f\nA + 2 B -> 3 B @ 1\nB -> 0 @ f + k\nf = 0.0626\nk = 0.0624"
    rows, warnings = scanned(gcrn, model, "--vary f --from 0.001 --to 10")
    assert sorted(row["f"] for row in rows if row["fold"]) == pytest.approx([0.0576, 0.0676])
    assert {row["branch"] for row in rows} == {1}
    assert rows[0] == rows[-1]
    assert "from 0.001 to 0.0576, or from 0.0676 to 10" in warnings


def test_a_species_that_spans_a_hundred_decades_is_one_branch(gcrn):
    model = "60 D <-> M @ 1e280, 1\nD = 0.001\nM = 0"
    rows, warnings = scanned(gcrn, model, "--vary D --from 1e-6 --to 1e-3 --log")
    assert ({row["branch"] for row in rows}, warnings) == ({1}, "")
    assert (rows[0]["total D"], rows[0]["M"], rows[-1]["total D"]) == pytest.approx(
        (1e-6, 1e-80, 1e-3), rel=1e-6, abs=0
    )


def test_rows_do_not_crowd_at_a_threshold(gcrn):
    rows, warnings = scanned(gcrn, SIR, "--vary b --from 1 --to 5")
    assert 0 < sum(row["b"] < 2.03 for row in rows) < len(rows) / 15
    assert all(row["I"] == pytest.approx(0.5 - 1 / row["b"], abs=1e-8) for row in rows)
    assert "for b from 1 to 2" in warnings


def test_the_disease_free_state_loses_its_stability_where_r0_is_1(gcrn):
    rows, warnings = scanned(gcrn, SIR, "--vary b --from 1 --to 5 --boundary")
    free = [row for row in rows if row["I"] == 0]
    assert (free[0]["b"], free[-1]["b"], {row["S"] for row in free}, warnings) == (1, 5, {1}, "")
    assert all(row["stable"] == (row["b"] < 2) for row in free if abs(row["b"] - 2) > 1e-8)
    assert any(row["b"] == pytest.approx(2, rel=1e-8) for row in free)


def test_a_total_varies_on_the_boundary_too(gcrn):
    rows, _ = scanned(gcrn, "S + I -> 2 I @ 1\nI -> S @ 2", "--vary S --from 1 --to 3 --boundary")
    assert all(row["S"] == pytest.approx(2 if row["I"] else row["total S"]) for row in rows)
    assert {(row["branch"], row["stable"]) for row in rows} == {(1, 1), (2, 1), (2, 0)}


def test_the_state_with_nothing_in_it_is_a_branch(gcrn):
    rows, _ = scanned(gcrn, "X' = r*X - X - X^2", "--vary r --from 0.5 --to 2 --boundary")
    assert all(row["stable"] == (row["r"] < 1) for row in rows if row["X"] == 0 and abs(row["r"] - 1) > 1e-8)
    assert {row["branch"] for row in rows} == {1, 2}


def test_a_toggle_switch_splits_at_a_pitchfork(gcrn):
    """Off the diagonal U V = 1 and U + V = a, which needs a > 2."""
    rows, _ = scanned(gcrn, "U' = a/(1 + V^2) - U\nV' = a/(1 + U^2) - V", "--vary a --from 1 --to 4")
    split = [row for row in rows if abs(row["U"] - row["V"]) > 1e-4]
    assert all(row["stable"] and row["U"] + row["V"] == pytest.approx(row["a"]) for row in split)
    assert sorted(row["U"] for row in split if row["a"] == 4) == pytest.approx([2 - 3**0.5, 2 + 3**0.5])
    assert ({row["branch"] for row in rows}, any(row["fold"] for row in rows)) == ({1, 2}, False)


def test_a_saturated_step_ends_its_branch_with_a_warning(gcrn):
    rows, warnings = scanned(gcrn, "0 -> S @ v\nS -> 0; 2*S/(1 + S)", "--vary v --from 0.1 --to 3")
    assert all(row["S"] == pytest.approx(row["v"] / (2 - row["v"])) for row in rows)
    assert "for v from 2 to 3" in warnings


def test_a_voltage_follows_a_current_through_zero(gcrn):
    """I = V³/3 - V turns at V = ±1."""
    rows, _ = scanned(gcrn, "V' = I + V - V^3/3\nI = 1", "--vary I --from -2 --to 2")
    assert [(row["I"], row["V"]) for row in rows if row["fold"]] == [
        pytest.approx((2 / 3, -1)),
        pytest.approx((-2 / 3, 1)),
    ]


def test_an_exponent_can_vary(gcrn):
    rows, _ = scanned(gcrn, "X' = 4 - X^n\nn = 1", "--vary n --from 0.5 --to 2")
    assert all(row["X"] == pytest.approx(4 ** (1 / row["n"])) for row in rows)


def test_a_species_with_a_minus_in_its_law_varies_by_its_initial_value(gcrn):
    model = "0 <-> H + OH @ 1e-14, 1\nH = 0.001\nOH = 0"
    rows, _ = scanned(gcrn, model, "--vary OH --from 0.0005 --to 0.002")
    assert [(row["initial OH"], row["H"]) for row in (rows[0], rows[-1])] == [
        pytest.approx((0.0005, 0.0005)),
        pytest.approx((0.002, 1e-11), rel=1e-6, abs=0),
    ]
    assert {row["branch"] for row in rows} == {1}


def test_values_that_are_worked_out_from_the_varied_one_follow_it(gcrn):
    model = "A <-> B @ k, 1\nk = 2*p\nA = 3*p\nB = 0\np = 1"
    rows, _ = scanned(gcrn, model, "--vary p --from 1 --to 2")
    assert all(row["A"] == pytest.approx(3 * row["p"] / (1 + 2 * row["p"])) for row in rows)


def test_an_observable_can_be_shown(gcrn):
    rows, _ = scanned(gcrn, "A <-> B @ k, 1\nshare := B/(A + B)\nA = 3\nB = 0", "--vary k --from 1 --to 2 --show share")
    assert all(row["share"] == pytest.approx(row["k"] / (1 + row["k"])) for row in rows)


def test_an_observable_has_its_limit_on_a_face_or_else_no_value(gcrn):
    model = SIR + "\nlevel := log(I)\nratio := S/I\nshare := 1/(1 + S/I)"
    rows, _ = scanned(gcrn, model, "--vary b --from 1 --to 1.5 --boundary --show level,ratio,share")
    assert {(str(row["level"]), str(row["ratio"]), row["share"]) for row in rows} == {("nan", "nan", 0)}


def test_numbers_beyond_floating_point_are_written_out(gcrn):
    out = gcrn("scan", "-", "--vary", "a", "--from", "1e200", "--to", "2e200", stdin="0 <-> A @ a, 1e-200").out
    assert Decimal(out.splitlines()[-1].split(",")[2]) == Decimal("2e400")


def test_a_model_with_a_delay_has_no_stability(gcrn):
    out = gcrn("scan", "-", "--vary", "a", "--from", 1, "--to", 2, stdin="X' = a - delay(X, 1)").out
    assert out.splitlines()[1] == "1,1,1,,0"


def test_a_variable_is_real_if_it_is_so_anywhere_in_the_range(gcrn):
    rows, warnings = scanned(gcrn, "V' = g*(1 - f)/(1 + V^2) - V\ng = 4\nf = 0.5", "--vary f --from 0.5 --to 1.5")
    assert ([row["V"] for row in (rows[0], rows[-1])], warnings) == (pytest.approx([1, -1]), "")


def test_a_sum_that_only_the_odes_conserve_is_a_total(gcrn):
    model = (
        "S -> 2 S @ m\nI -> I + S @ m\nS -> 0 @ m\nI -> 0 @ m\nS + I -> 2 I @ 0.5\nI -> S @ 0.9\nm = 0.1\nS = 9\nI = 1"
    )
    rows, _ = scanned(gcrn, model, "--vary m --from 0.1 --to 2")
    assert all((row["S"], row["I"]) == pytest.approx((1.8 + 2 * row["m"], 8.2 - 2 * row["m"])) for row in rows)
    rows, _ = scanned(gcrn, model, "--vary S --from 3 --to 5")
    assert all(row["I"] == pytest.approx(row["total S"] - 2) for row in rows)


def test_a_weight_in_a_total_is_refused_with_a_way_round(gcrn):
    model = "X' = a*(Y - X)\nY' = X - Y\nX = 1\nY = 2"
    run = gcrn("scan", "-", "--vary", "a", "--from", 1, "--to", 2, stdin=model)
    assert (run.code, "weight in a conserved total" in run.err, "--set a=VALUE" in run.err) == (2, True, True)


def test_a_continuum_is_not_passed_over_in_silence(gcrn):
    model = "S + I -> 2 I @ b\nI -> R @ 1\nS = 9\nI = 1\nR = 0"
    assert "--boundary" in scanned(gcrn, model, "--vary b --from 1 --to 2")[1]
    assert "without I are left out" in scanned(gcrn, model, "--vary b --from 1 --to 2 --boundary")[1]


@pytest.mark.parametrize("r", ["0.3", "1", "1.7"])
def test_scan_and_solve_agree_on_a_double_root(gcrn, r):
    """X' = (X - r)² + a - 1 has a double root at a = 1, which attracts from one side only."""
    model = f"X' = (X - {r})^2 + a - 1\na = 1"
    rows, _ = scanned(gcrn, model, "--vary a --from 0.95 --to 1.05")
    (fold,) = (row for row in rows if row["fold"])
    assert (fold["a"], fold["X"], fold["stable"]) == pytest.approx((1, float(r), 0))
    assert all(row["stable"] == (row["X"] < float(r)) for row in rows if not row["fold"])
    assert [state["stability"] for state in gcrn("solve", "-", "--format", "json", stdin=model).json["states"]] == [
        "marginal"
    ]


def test_the_groups_of_bionetgen_can_be_shown(gcrn):
    model = """begin parameters
    1 k 1
end parameters
begin species
    1 A(s~U) 3
    2 A(s~P) 0
end species
begin reactions
    1 1 2 k
    2 2 1 2
end reactions
begin groups
    1 Sites 2*2
end groups
"""
    rows, _ = scanned(gcrn, model, "--vary k --from 1 --to 4 --show Sites")
    assert [row["Sites"] for row in (rows[0], rows[-1])] == pytest.approx([2, 4])


def test_adding_base_lowers_the_acidity(gcrn):
    """H (H + b)/(0.01 - H - b) = 1.5e-5, where b is the base that was added."""
    model = "HA <-> H + A @ 1.5e-5, 1\n0 <-> H + OH @ 1e-14, 1\nHA = 0.01\nOH = 0.002\nH = 0\nA = 0"
    rows, _ = scanned(gcrn, model, "--vary OH --from 0.002 --to 0.008 --show H")
    for acidity, base in ((row["H"], row["initial OH"]) for row in rows):
        assert acidity * (acidity + base) / (0.01 - acidity - base) == pytest.approx(1.5e-5, rel=1e-5)
    assert (rows[0]["initial OH"], rows[-1]["initial OH"]) == (0.002, 0.008)


def test_a_switch_far_from_the_initial_values_is_found(gcrn):
    """Tyson's mutual activation, with the Goldbeter-Koshland function written out. It starts at 0."""
    model = """B := 1 - R + 0.3 + 0.3*R
G := 0.6*R/(B + sqrt(B^2 - 1.2*R*(1 - R)))
0 -> R; 4*G
R -> 0 @ 1
R + X -> X @ 1
R -> R + X @ 0.1
X -> 0 @ k
R = 0
X = 0"""
    rows, _ = scanned(gcrn, model, "--vary k --from 0.2 --to 1")
    for row in rows:
        r, b = row["R"], 1.3 - 0.7 * row["R"]
        assert 2.4 / (b + (b**2 - 1.2 * r * (1 - r)) ** 0.5) == pytest.approx(1 + 0.1 * r / row["k"])
    assert sorted(row["stable"] for row in rows if row["k"] == 1) == [0, 1]


def test_no_stability_is_claimed_where_the_rates_have_no_derivative(gcrn):
    model = "S' = r*S*(1 - S) - 3*S*I/(S + I)\nI' = 3*S*I/(S + I) - I"
    out = gcrn("scan", "-", "--vary", "r", "--from", 1, "--to", 1.5, "--boundary", stdin=model).out
    assert {row["stable"] for row in csv.DictReader(io.StringIO(out)) if row["S"] == row["I"] == "0"} == {""}
