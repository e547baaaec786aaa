"""A proof of uniqueness for power laws from the order of the monomials' ratios, as in the deficiency one algorithm.

Let v and w be the fluxes at two equilibria, and m the logarithm of the ratio of the states. Then w = v exp(y·m), where
y holds a reaction's orders. For any reaction k, the flux w - exp(y_k·m) v balances too, and has the signs of
(y - y_k)·m. Some change that keeps the totals has the signs of m. These conditions are linear but for the choice of
signs, so z3 can tell whether any m but 0 meets them.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.network import Complex
from gcrn_cli.questions.multistationarity.equations import Equations
from gcrn_cli.questions.multistationarity.smt import Z3, is_satisfiable, sum_of_products


def no_order_fits(equations: Equations, budget: Budget) -> bool:
    """True proves that each class has at most one positive equilibrium."""
    network = equations.network
    powers = [dict(flux.factors) for flux in equations.fluxes]
    orders = [Complex((name, factors.get(named(name), 0)) for name in network.species) for factors in powers]
    monomials = list(dict.fromkeys(orders))
    stating = budget.part(Work.STATING_ORDERINGS)
    stating.spend(len(orders) * len(monomials))
    if not network.power_law or stating.exhausted:
        return False
    import z3

    context = z3.Context()
    solver = z3.SolverFor("QF_LRA", ctx=context)

    def combination(weights: Mapping[Any, Number], unknowns: Any) -> Z3:
        return sum_of_products(((weight, [unknowns[key]]) for key, weight in weights.items()), context)

    def with_sign_of(value: Z3) -> Z3:
        unknown = z3.FreshReal(ctx=context)
        solver.add((unknown > 0) == (value > 0), (unknown < 0) == (value < 0))
        return unknown

    logarithms = {name: z3.FreshReal(ctx=context) for name in network.species}
    solver.add(z3.Or([logarithm > 0 for logarithm in logarithms.values()]))
    step = {name: with_sign_of(logarithm) for name, logarithm in logarithms.items()}
    solver.add([combination(law, step) == 0 for law in equations.structure.all_laws])
    for monomial in monomials:
        flux = [with_sign_of(combination(order - monomial, logarithms)) for order in orders]
        solver.add([combination(balance, flux) == 0 for balance in equations.balances.values()])
    return is_satisfiable(solver, budget.part(Work.ORDERINGS)) is False
