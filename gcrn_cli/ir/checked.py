"""What the self-check has passed. Only `pipeline/selfcheck/` makes these, and output is made from nothing else."""

from __future__ import annotations

from typing import Generic, TypeVar

from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.ir.evidence import Evidence

Content = TypeVar("Content", covariant=True)


class Checked(Generic[Content]):
    """A value in which the self-check found no fault. It is no dataclass, so that `replace` cannot put in another.

    `evidence` is None where no values were found at which to try it. `point` has constants and parameters at which
    its equations and inequalities hold, if the check met with some. Other forms of the same answer are tried there.
    """

    def __init__(self, value: Content, evidence: Evidence | None, point: Point | None = None) -> None:
        self._value, self.evidence, self.point = value, evidence, point

    @property
    def value(self) -> Content:
        return self._value
