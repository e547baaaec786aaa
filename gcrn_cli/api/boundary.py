"""The equilibria at which some species are zero."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import Model, ModelOptions, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.result import Result
from gcrn_cli.budget import Budget
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.boundary.families import Boundary, boundary_of
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.render.json import Json, boundary_json

if TYPE_CHECKING:
    import sympy

    from gcrn_cli.render.document import Document


@dataclass(frozen=True, repr=False)
class FaceResult:
    """The equilibria at which exactly the species `zero` are 0.

    Attributes
    ----------
    limit : bool
        Whether they are a limit of other equilibria.
    """

    family: Family
    limit: bool

    @property
    def evidence(self) -> dict[str, Evidence]:
        """That of `equilibria`, and for "invasion"."""
        return self.family.evidence

    @property
    def zero(self) -> tuple[str, ...]:
        """The absent species, in the order of the network."""
        return self.family.face.zero

    @cached_property
    def equilibria(self) -> Result:
        """What `analyze` gives with `zero`."""
        return Result(self.family.whole, family=self.family)

    @property
    def invasion(self) -> list[sympy.Expr] | None:
        """The absent species grow where one of these exceeds 1. None where there are no such numbers."""
        from gcrn_cli.render.notebook import SympyWriter

        write, invasion = SympyWriter(self.family.whole), self.family.invasion.value
        return None if invasion.obstacle else [write(invader.number) for invader in invasion.invaders]

    @property
    def invaders(self) -> list[tuple[str, ...]]:
        """The species that each of `invasion` is about."""
        return [invader.species for invader in self.family.invasion.value.invaders]

    def __repr__(self) -> str:
        return f"<equilibria without {', '.join(self.zero)}>"


@dataclass(frozen=True, repr=False)
class BoundaryResult(BaseResult):
    """The families of equilibria with zeros. Iterating over it gives `faces`.

    The `evidence` has "exhaustive" if no face is left out. For "formulas", "complete" and "invasion" it has the weakest
    of the faces' own.
    """

    boundary: Boundary

    @property
    def evidence(self) -> dict[str, Evidence]:
        return self.boundary.evidence

    @cached_property
    def faces(self) -> Sequence[FaceResult]:
        """Smallest first."""
        principal = {family.face.zero for family in self.boundary.principal}
        return [FaceResult(family, family.face.zero not in principal) for family in self.boundary.families]

    @property
    def exhaustive(self) -> bool:
        """False if the list is cut short."""
        return self.boundary.faces.exhaustive

    def __iter__(self) -> Iterator[FaceResult]:
        return iter(self.faces)

    def __len__(self) -> int:
        return len(self.faces)

    def report(self, full: bool = False) -> Document:
        from gcrn_cli.render.reports.faces import boundary_report

        return boundary_report(self.boundary, full)

    def _fields(self) -> Json:
        return boundary_json(self.boundary)


@public
def boundary(model: Model, **options: Unpack[ModelOptions]) -> BoundaryResult:
    """Each set of species that can be absent at an equilibrium, with formulas for the others and invasion numbers.

    Parameters
    ----------
    model, **options
        As for `analyze`.

    Returns
    -------
    BoundaryResult

    Raises
    ------
    InputError
        If the model or an option is wrong.

    Examples
    --------
    >>> from gcrn_cli import parse
    >>> (face,) = boundary(parse("0 <-> S @ L, m \\n S + I -> 2 I @ b \\n I -> 0 @ g"))
    >>> face.zero, face.equilibria.species["S"], face.invasion
    (('I',), L/m, [L*b/(g*m)])
    """
    network, observer = network_for_formulas(model, options), observer_of(options)
    observer.begin("check")
    return BoundaryResult(boundary_of(check(network), Budget(), observer.begin))
