"""Seeded random networks, checked by the oracle."""

from random import Random

import oracle
import pytest
import random_networks as networks
import sympy

from gcrn_cli import analyze, load, parse
from gcrn_cli.render.rxn import write_rxn


def derivatives(reactions, constants, state):
    return [made - used for made, used in oracle.flows(reactions, constants, state).values()]


@pytest.mark.parametrize("seed", range(25))
def test_translating_and_redirecting_keep_the_odes(gcrn, seed):
    random = Random(seed)
    reactions, _ = networks.generalized(random, random.randint(2, 6))
    species = sorted({name for reaction in reactions for name in reaction[1]})
    shifts = [f" (+ {random.choice(['', '-', '2 '])}{random.choice(species)})" for _ in reactions]
    text = "".join(networks.written([r], shift * (seed % 2)) for r, shift in zip(reactions, shifts, strict=True))
    constants, state = oracle.sample([r[0] for r in reactions], random), oracle.sample(parse(text).species, random)
    translated = gcrn("translate", "-", stdin=text).out
    for output in (translated, gcrn("redirect", "-", stdin=translated).out):
        after = derivatives(oracle.reactions_of(parse(output)), constants, state)
        assert all(abs(a - b) < 1e-60 for a, b in zip(after, derivatives(reactions, constants, state), strict=True))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("suffix", ["", " (+ 0)"], ids=["automatic", "author's"])
def test_formulas_of_generalized_networks_are_sound_and_complete(seed, suffix):
    random = Random(seed)
    reactions, flux = networks.generalized(random, random.randint(2, 4))
    result = oracle.answer(networks.written(reactions, suffix))
    assert result["translation"]["effective_deficiency"] == 0
    assert result["equilibria"]["complete"]
    oracle.assert_sound(result, reactions, random)
    oracle.assert_complete(result, reactions, flux, random)


@pytest.mark.parametrize("seed", range(60))
def test_a_disguised_translation_is_always_found(gcrn, seed):
    random = Random(seed)
    reactions, _ = networks.disguised(random, *networks.deficiency_zero(random, random.randint(3, 25)))
    found = gcrn("redirect", "-", "--format", "json", stdin=networks.written(reactions)).json["translation"]
    assert (found["effective_deficiency"], found["weakly_reversible"]) == (0, True)


@pytest.mark.parametrize("seed", range(60))
def test_elimination_is_sound_and_complete(seed):
    random = Random(seed)
    reactions, flux = networks.consistent(random, random.randint(1, 3), random.randint(2, 5))
    result = oracle.answer(networks.written(reactions))
    equilibria, network = result["equilibria"], result["network"]
    assert len(equilibria["parameters"]) - len(equilibria["equations"]) == len(network["species"]) - network["rank"]
    oracle.assert_sound(result, reactions, random, tries=20)
    oracle.assert_complete(result, reactions, flux, random)


@pytest.mark.parametrize("seed", range(40))
def test_a_certificate_or_formulas_and_never_neither(seed):
    random = Random(seed)
    reactions = networks.consistent(random, 3, 4)[0][: -1 if seed % 2 else None] or [("k", {}, {"S0": 1}, {})]
    result = oracle.answer(networks.written(reactions))
    if result["equilibria"]["status"] != "none":
        assert set(result["equilibria"]["species"]) == set(result["network"]["species"])
        return
    weights = result["equilibria"]["certificate"]
    growth = [
        sum(int(w) * (t.get(name, 0) - s.get(name, 0)) for name, w in weights.items()) for _, s, t, _ in reactions
    ]
    assert min(growth) >= 0
    assert max(growth) > 0


@pytest.mark.parametrize(
    "model", ["envz_ompr", "insulin", "erk_full", "heterodimer", "sir_with_births", "edelstein", "photosynthesis"]
)
def test_the_status_does_not_depend_on_names_or_order(model):
    random, network = Random(model), load(f"zoo:{model}")
    expected = analyze(network)
    for _ in range(3):
        names = dict(
            zip(network.species, random.sample([f"Z{i}" for i in range(99)], len(network.species)), strict=True)
        )
        renamed = [
            (rate, *({names[s]: c for s, c in side.items()} for side in sides))
            for rate, *sides in oracle.reactions_of(network)
        ]
        random.shuffle(renamed)
        result = analyze(parse(networks.written(renamed)))
        assert (result.status, set(result.acr)) == (expected.status, {names[name] for name in expected.acr})


@pytest.mark.parametrize("seed", range(20))
def test_conservation_laws_are_a_basis(seed):
    random = Random(seed)
    reactions, _ = networks.deficiency_zero(random, 4)
    network = oracle.answer(networks.written(reactions[:3]))["network"]
    changes = sympy.Matrix([[t.get(s, 0) - f.get(s, 0) for s in network["species"]] for _, f, t, _ in reactions[:3]])
    laws = [sympy.Matrix([law.get(s, 0) for s in network["species"]]) for law in network["conservation_laws"]]
    assert all((changes * law).is_zero_matrix for law in laws)
    assert len(laws) == len(changes.nullspace()) == sympy.Matrix.hstack(*laws).rank()


@pytest.mark.parametrize("seed", range(20))
def test_the_writer_reads_back_the_same(seed):
    random = Random(seed)
    network = parse(networks.written(networks.generalized(random, 5)[0]) + "k0 = 1/3\nk1 = 2.5e-9\n")
    assert parse(write_rxn(network)) == network
