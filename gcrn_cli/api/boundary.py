"""The equilibria at which some species are zero."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from gcrn_cli.api.calling import Model, ModelOptions, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.result import Result
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.premises import real_names
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.boundary.families import Boundary, survey
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.render.faces import boundary_json
from gcrn_cli.render.json import dumps

if TYPE_CHECKING:
    import sympy

    from gcrn_cli.render.document import Document


@dataclass(frozen=True, repr=False)
class FaceResult:
    """The equilibria at which exactly the species `zero` are 0."""

    family: Family
    limit: bool  # whether they are a limit of other equilibria

    @property
    def zero(self) -> tuple[str, ...]:
        return self.family.face.zero

    @cached_property
    def equilibria(self) -> Result:
        """What `analyze` gives with `zero`."""
        return Result(self.family.whole, family=self.family)

    @property
    def invasion(self) -> list[sympy.Expr] | None:
        """The absent species grow where one of these exceeds 1. None where there are no such numbers."""
        from gcrn_cli.render.notebook import SympyWriter

        family = self.family
        write = SympyWriter(real_names(family.structure.network, family.equilibria.formulas or Formulas({}, {})))
        return None if family.invasion.obstacle else [write(i.number) for i in family.invasion.invaders]

    @property
    def invaders(self) -> list[tuple[str, ...]]:
        """The species that each of `invasion` is about."""
        return [invader.species for invader in self.family.invasion.invaders]

    def __repr__(self) -> str:
        return f"<equilibria without {', '.join(self.zero)}>"


@dataclass(frozen=True, repr=False)
class BoundaryResult:
    """The families of equilibria with zeros. Iterating over it gives `faces`."""

    boundary: Boundary

    @cached_property
    def faces(self) -> Sequence[FaceResult]:
        """Smallest first."""
        principal = {family.face.zero for family in self.boundary.principal}
        return [FaceResult(family, family.face.zero not in principal) for family in self.boundary.families]

    @property
    def exhaustive(self) -> bool:
        return self.boundary.faces.exhaustive

    def __iter__(self) -> Iterator[FaceResult]:
        return iter(self.faces)

    def __len__(self) -> int:
        return len(self.faces)

    def report(self, full: bool = False) -> Document:
        from gcrn_cli.render.reports.faces import boundary_report

        return boundary_report(self.boundary, full)

    def to_json(self) -> dict[str, Any]:
        """What `gcrn boundary --format json` prints."""
        return dict(json.loads(dumps(boundary_json(self.boundary))))

    def to_latex(self, standalone: bool = False) -> str:
        from gcrn_cli.render.latex import to_latex

        return to_latex(self.report(full=True), standalone)

    def __repr__(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.screen import Screen
        from gcrn_cli.render.terminal import to_text

        return to_text(in_arguments(self.report()), Screen()).rstrip()

    def _repr_markdown_(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.markdown import to_markdown

        return to_markdown(in_arguments(self.report()))


@public
def boundary(model: Model, **options: Unpack[ModelOptions]) -> BoundaryResult:
    """Each set of species that can be absent at an equilibrium, with formulas for the others and invasion numbers.

    >>> from gcrn_cli import parse
    >>> (face,) = boundary(parse("0 <-> S @ L, m \\n S + I -> 2 I @ b \\n I -> 0 @ g"))
    >>> face.zero, face.equilibria.species["S"], face.invasion
    (('I',), L/m, [L*b/(g*m)])
    """
    network, observer = network_for_formulas(model, options), observer_of(options)
    observer.begin("check")
    return BoundaryResult(survey(check(network), observer.begin))
