"""Steady rates, against the rate laws of enzyme kinetics."""

import oracle

from gcrn_cli import analyze, parse


def fluxes(model, **options):
    return analyze(parse(model), fluxes=True, **options).fluxes


def test_michaelis_menten():
    found = fluxes("E + S <-> ES @ on, off\ncat: ES -> E + P @ kcat", fix="S", drop_inert=True, totals=True)
    assert list(found) == ["v1", "v_cat"]
    assert all(oracle.same(rate, "kcat*E_total*S/((off + kcat)/on + S)") for rate in found.values())


def test_competitive_inhibition():
    found = fluxes("E + S <-> ES @ on, off\nES -> E + P @ kcat\nE + I <-> EI @ a, d", fix="S,I,P", totals=True)
    assert oracle.same(found["v2"], "kcat*E_total*S/((off + kcat)/on*(1 + I*a/d) + S)")


def test_a_reversible_step_has_its_net_rate():
    found = fluxes("E + S <-> C @ a, b\nC <-> E + P @ c, d", fix="S,P", totals=True)
    assert oracle.same(found["v1"], "E_total*(a*c*S - b*d*P)/(a*S + d*P + b + c)")


def test_a_step_at_equilibrium_has_the_rate_of_each_way():
    result = analyze(parse("A + B <-> C @ on, off"), totals=True, fluxes=True)
    assert list(result.fluxes.values()) == [result.symbols["off"] * result.species["C"]] * 2


def test_solved_constants_are_put_in():
    found = fluxes("0 -> X @ a\nX -> 0; V*X/(K + X)", solve_for="a")
    assert all(oracle.same(rate, "V*X/(K + X)") for rate in found.values())


def test_json_says_which_reaction():
    found = oracle.answer("0 -> X @ a\nX -> 0 @ b", fluxes=True)["equilibria"]["fluxes"]
    assert found["v2"] == {"from": {"X": "1"}, "to": {}, "reversible": False, "lines": [2], "rate": "a"}
