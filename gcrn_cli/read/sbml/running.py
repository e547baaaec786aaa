"""The model as it runs. In a formula here, the name of a variable stands for its value at any time."""

from __future__ import annotations

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, number, real
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.read.sbml.index import is_amount
from gcrn_cli.read.sbml.meanings import BRANCH, SIZE, STOICHIOMETRY, SbmlScope
from gcrn_cli.read.sbml.refusal import UnsupportedError
from gcrn_cli.read.sbml.start import StartScope

AT_TIME = option("at-time", "T") + " holds time at T in every rate and rule"


class RunningScope(SbmlScope):
    """What each id means in a rate law or a rule."""

    def __init__(self, start: StartScope, at_time: Number | None) -> None:
        super().__init__(start.index, start.values)
        self.start, self.at_time = start, at_time
        self.reads_time = False
        self.has_delay = False

    def quantity(self, name: str) -> Expr:
        at_start = self.start.meaning(name)
        if name in self.index.rate_rules:
            return real(name)
        species = self.index.species.get(name)
        if species is not None and name not in self.index.variables and not is_amount(species):
            # A boundary species keeps its amount, so its concentration is constant only if its compartment is.
            self._require_constant(species.getCompartment(), f"reads {name}, which is in the compartment")
        return at_start

    def time(self) -> Expr:
        if self.at_time is None:
            raise UnsupportedError("depends on time", AT_TIME)
        self.reads_time = True
        return number(self.at_time)

    def delayed(self, formula: Expr) -> Expr:
        self.has_delay |= bool(self.variables_in(formula))
        return formula

    def number(self, formula: Expr, place: str) -> Number:
        if varying := self.variables_in(formula):
            if place == STOICHIOMETRY:
                raise UnsupportedError(f"varies with {varying[0]}", "move the factor that varies into a rate law")
            raise UnsupportedError(f"has {varying[0]} in {place}, where gcrn takes only constants", BRANCH)
        return super().number(formula, place)

    def size(self, name: str, role: str) -> Expr:
        self._require_constant(name, f"has the {role}")
        return super().size(name, role)

    def variables_in(self, formula: Expr) -> list[str]:
        return [atom.name for atom in symbols_in([formula]) if atom.name in self.index.variables]

    def _require_constant(self, name: str, relation: str) -> None:
        if not self.has_rule(name):
            return
        now, before = self.meaning(name), self.start.meaning(name)
        if self.variables_in(now) or (now != before and self.values.of(now) != self.values.of(before)):
            raise UnsupportedError(f"{relation} {name}, whose size varies", SIZE)
