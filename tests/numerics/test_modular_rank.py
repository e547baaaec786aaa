"""The quick proof that a power law conserves no further sum."""

from random import Random

import pytest

from gcrn_cli import parse
from gcrn_cli.numerics.modular_rank import has_no_further_law
from gcrn_cli.pipeline.check.conservation import conservation_laws
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry


def test_it_agrees_with_exact_elimination():
    random, answers = Random(0), []
    for _ in range(60):
        lines = [f"{random.choice('ABC')} -> {random.choice(['0', '2 A', 'B + C', 'D', 'E'])} @ 0.3" for _ in range(4)]
        network = parse("\n".join(lines))
        answers.append(has_no_further_law(network, len(conservation_laws(network))))
        assert answers[-1] == (not laws_beyond_stoichiometry(network))
    assert set(answers) == {True, False}


@pytest.mark.parametrize("law", ["A/(1 + A)", "exp(A)"])
def test_it_proves_nothing_for_other_laws(law):
    assert not has_no_further_law(parse(f"A -> 0; {law}"), 0)
