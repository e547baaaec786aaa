"""Programs that put a network's steady-state equations to Singular and to SymPy."""

from collections import Counter

from gcrn_cli.algebra.notation import Notation
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.check.conservation import bound_species


def _system(network: Network) -> tuple[list[str], list[str], list[str]]:
    """Unknowns, constants and polynomials, in names that neither peer has a use for.

    Bound species come first and enzymes last. Of four orders tried on 10 distributive sites, that suited Singular best.
    """
    bound = bound_species(network)
    uses = Counter(name for reaction in network.effective for name in reaction.kinetic if name not in bound)
    unknowns = {name: f"x{i}" for i, name in enumerate(sorted(network.species, key=uses.__getitem__))}
    constants = {name: f"k{i}" for i, name in enumerate(network.constants)}
    notation = Notation((unknowns | constants).__getitem__)
    polynomials = [notation.write_terms(terms) for terms in Odes(network).terms.values() if terms]
    return list(unknowns.values()), list(constants.values()), polynomials


def singular_program(network: Network) -> str:
    """A Gröbner basis over Q(k), in degree-reverse-lexicographic order: less than a parametrization, and cheaper."""
    unknowns, constants, polynomials = _system(network)
    ring = f"ring r = (0, {', '.join(constants)}), ({', '.join(unknowns)}), dp;"
    return f"{ring}\nideal steady = {', '.join(polynomials)};\nprint(slimgb(steady));\nquit;\n"


def sympy_program(network: Network) -> str:
    unknowns, constants, polynomials = _system(network)
    names = [*unknowns, *constants]
    return (
        f"import sympy\n{', '.join(names)} = sympy.symbols({names}, positive=True)\n"
        f"print(sympy.solve([{', '.join(polynomials)}], [{', '.join(unknowns)}], dict=True))\n"
    )
