"""Following the ODEs until they come to rest, by linearly implicit Euler steps that keep the totals.

The steps grow as the state settles, and end as Newton's method. At first they are short enough to follow the true
course. Later they need only be solved well; long implicit steps damp an oscillation, and lead to the state inside it.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gcrn_cli.budget import Budget, Work
from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.matrices import Solver, solver
from gcrn_cli.numerics.model import Model, Motion
from gcrn_cli.numerics.newton import newton

WORK_OF_A_STEP = 20  # for each species
ACCURATE_STEPS = 300
ACCURACY = 0.05  # of one step, relative to each species
NONLINEARITY = 0.5  # the next correction that Newton's method would make to a step, likewise
NEGLIGIBLE = 1e-3  # of the most that a species has been, and of the least initial value
FIRST_STEP = 0.01  # of the shortest time scale
CAUTION = 0.8  # the share that is tried of the step that the last error would allow
ROUNDING = 1e-12
STEPS_OF_FITTING = 60
MOST_GROWTH, MOST_SHRINKING = 10.0, 0.1
QUIET = 1e8  # the state is at rest once time has grown by this factor with no change
QUIET_IF_LARGE = 1e3  # Each step is dear, and Newton's method checks the end.
LEAST_DURATION = 1e14  # in first steps
UNBOUNDED = 1e25  # times the largest initial value
PAST_A_POLE = 10.0  # the error of a step across a zero of a denominator, relative to what is allowed
KEPT_IF_OVERSHOT = 0.01  # the share of a species that is left by a step that would make it negative
LSODA_TOLERANCE, LSODA_STEPS = 1e-9, 5000
LSODA_FLOOR = 1e-4  # of a species' peak, below which its error is absolute
LONGER = 1e3  # LSODA runs this much longer than the course took to settle.


@dataclass(frozen=True)
class Course:
    """Where the ODEs led from a start."""

    start: Array
    end: Array
    peaks: Array  # the largest size that each species had
    settled: bool
    last_change: float  # the time
    growing: tuple[str, ...]  # the species that seem to grow without bound


def initial_state(model: Model, interior: bool = False) -> Array:
    """The initial values, made to fit the totals if they do not. With `interior`, no positive species is 0."""
    problem, count = model.problem, len(model.problem.totals)
    counted, given = {name for law, _ in problem.totals for name in law}, problem.initial
    laws, totals = model.laws, _totals(model)
    with np.errstate(all="ignore"):
        unset = {name: int(name not in counted and name not in problem.network.real) for name in model.species}
        state = Logs.of_exact(given.get(name, unset[name]) for name in model.species).values
        state[np.abs(state) < np.finfo(float).tiny] = 0
        fits = (np.abs(laws @ state - totals) <= ROUNDING * (np.abs(laws) @ np.abs(state))).all()
        if fits and not interior:
            return state
        state = np.where(model.real | (state > 0), state, NEGLIGIBLE * _least(np.append(state, totals)))
        return _fitted(model, state) if count else state


def _fitted(model: Model, state: Array) -> Array:
    """The state moved along the conservation laws until it has the totals, or as it is if that fails."""
    laws, start = model.laws, model.point_of(Logs.of(state))
    directions = laws / np.abs(laws).max(axis=1, keepdims=True)
    rows = list(model.problem.dependent)

    def defects(moves: Array) -> tuple[Array, Array]:
        residual, slopes = model.linearized(start + moves @ directions, sparse=model.large)
        return residual[rows], slopes[rows] @ directions.T

    found = newton(defects, np.zeros(len(laws)), STEPS_OF_FITTING)
    return state if found is None else model.values(start + found @ directions)


def follow(
    model: Model,
    start: Array,
    budget: Budget,
    steps: int,
    growth: float = 0,
    begin: Callable[[str], None] | None = None,
) -> Course:
    """`growth` is the rate at which a small deviation of the start grows, which the first steps must resolve."""
    if not model.species:
        return Course(start, start, start, True, 0.0, ())
    with np.errstate(all="ignore"):
        return _Stepper(model, start).run(budget.part(Work.COURSE), steps, growth, begin)


class _Stepper:
    def __init__(self, model: Model, start: Array) -> None:
        self.model, self.start, self.state, self.motion = model, start, start, model.motion(start)
        self.laws, self.totals = model.laws, _totals(model)
        self.peaks, self.least = np.abs(start), _least(start)
        self.sides = model.sides(start)
        self.ceiling = UNBOUNDED * max(1.0, self.peaks.max())

    def run(self, budget: Budget, steps: int, growth: float, begin: Callable[[str], None] | None) -> Course:
        slopes = np.abs(self.motion.jacobian.diagonal())
        step = FIRST_STEP / (slopes[np.isfinite(slopes)].max(initial=0) or 1)
        time, last_change, settled = 0.0, step * LEAST_DURATION / QUIET, False
        work = WORK_OF_A_STEP * len(self.start)
        for count in range(min(steps, budget.left // work)):
            budget.spend(work)
            if begin and self.model.large:
                begin(f"solve: from the initial values, step {count + 1}, time {time:.1e}")
            if growth and time * growth < -np.log(NEGLIGIBLE * NEGLIGIBLE):
                step = min(step, 0.5 / growth)
            error, change = self._try(step, accurate=count < ACCURATE_STEPS and not self.model.large)
            if error <= 1:
                time += step
                last_change = max(time, last_change) if change > NEGLIGIBLE else last_change
            settled = time > (QUIET_IF_LARGE if self.model.large else QUIET) * last_change
            if settled or self.peaks.max() > self.ceiling:
                break
            step *= float(np.clip(CAUTION / np.sqrt(error), MOST_SHRINKING, MOST_GROWTH))
        huge = np.abs(self.state) > np.sqrt(UNBOUNDED) / UNBOUNDED * self.ceiling
        growing = tuple(name for name, grows in zip(self.model.species, huge, strict=True) if grows and not settled)
        return Course(self.start, self.state, self.peaks, settled, last_change, growing)

    def _try(self, step: float, accurate: bool) -> tuple[float, float]:
        """Take a step if its error, relative to what is allowed, is at most 1. Gives that, and the relative change."""
        state, before = self.state, self.motion
        solve = self._solver(before, step)
        after = state + solve(np.append(before.derivatives, (self.totals - self.laws @ state) / step))
        after = np.where(self.model.real | (after >= 0), after, KEPT_IF_OVERSHOT * state)
        if (self.model.sides(after) != self.sides).any():
            return PAST_A_POLE, 0.0
        motion, kept = self.model.motion(after), np.zeros(len(self.laws))
        sizes = np.maximum(np.abs(state), np.abs(after)) + NEGLIGIBLE * (self.peaks + self.least)
        error = np.abs(solve(np.append(motion.derivatives - (after - state) / step, kept)) / sizes).max() / NONLINEARITY
        if accurate:
            drift = solve(np.append(motion.derivatives - before.derivatives, kept)) / 2
            error = np.maximum(error, np.abs(drift / sizes).max() / ACCURACY)
        if error <= 1:
            self.state, self.motion, self.peaks = after, motion, np.maximum(self.peaks, np.abs(after))
        return float(error) if np.isfinite(error) else np.inf, float(np.abs((after - state) / sizes).max())

    def _solver(self, motion: Motion, step: float) -> Solver:
        """For (I/step - J) dx = f, bordered by the totals. What rounding adds to a total goes to its largest terms."""
        count, shares = len(self.state), self.laws * (np.abs(self.state) + NEGLIGIBLE * NEGLIGIBLE * self.least)
        shares = (shares / np.abs(shares).max(axis=1, keepdims=True, initial=0)).T / step
        matrix: Any
        if self.model.large:
            from scipy.sparse import block_array, csr_array, eye_array

            border = [csr_array(shares), csr_array(self.laws / step)]
            matrix = block_array([[eye_array(count) / step - motion.jacobian, border[0]], [border[1], None]])
        else:
            matrix = np.zeros((count + len(self.laws),) * 2)
            finite = np.where(np.isfinite(motion.jacobian), motion.jacobian, 0)  # A root has no slope at 0.
            matrix[:count, :count] = np.eye(count) / step - finite
            matrix[:count, count:], matrix[count:, :count] = shares, self.laws / step
        solve = solver(matrix)
        return lambda right: solve(right)[:count]


def accurate_end(model: Model, course: Course) -> Array | None:
    """The end of the same course by SciPy's LSODA, for when it depends on the way there. None if that fails."""
    from scipy.integrate import LSODA

    def state_of(values: Array) -> Array:
        return np.where(model.real, values, np.maximum(values, 0))

    stepper = LSODA(
        lambda _, values: model.motion(state_of(values)).derivatives,
        0.0,
        course.start,
        LONGER * course.last_change,
        rtol=LSODA_TOLERANCE,
        atol=LSODA_TOLERANCE * LSODA_FLOOR * np.where(course.peaks > 0, course.peaks, 1.0),
        jac=lambda _, values: model.motion(state_of(values)).jacobian,
    )
    with warnings.catch_warnings(action="ignore"):
        for _ in range(LSODA_STEPS):
            stepper.step()
            if stepper.status != "running":
                break
    return state_of(stepper.y) if stepper.status == "finished" else None


def _totals(model: Model) -> Array:
    totals = Logs.of_exact(model.parameters[len(model.varied) :]).values
    return np.where(np.abs(totals) > np.finfo(float).tiny, totals, 0)


def _least(values: Array) -> float:
    sizes = np.abs(values[values != 0])
    return float(sizes.min()) if len(sizes) else NEGLIGIBLE
