"""Interval arithmetic holds every value, on the tails of the axis too."""

from fractions import Fraction
from random import Random

from flint import arb

from gcrn_cli.numerics.roots.intervals import Interval, added, exponential, logarithm, raised, times

EPSILON = arb(0.01)


def may_hold(interval, value, t):
    scaled = value / t ** arb(float(interval.order))
    return not (scaled < interval.low or scaled > interval.high)


def test_every_operation_holds_its_value():
    random = Random(0)

    def drawn(t):
        low, inside, high = map(arb, sorted(random.uniform(-3, 3) for _ in range(3)))
        order = random.choice([-2, -1, 0, 1])
        return Interval(low, high, order), inside * t**order

    for _ in range(500):
        t = EPSILON * random.choice([1, 0.5, 1e-3])
        (a, x), (b, y) = drawn(t), drawn(t)
        exponent = random.choice([-2, -1, 2, 3])
        assert may_hold(times(a, b), x * y, t)
        assert may_hold(added([a, b], EPSILON), x + y, t)
        assert may_hold(raised(a, exponent), x**exponent, t)
        assert may_hold(times(exponential(a, EPSILON), b), x.exp() * y, t)
        if a.low > 0:
            assert may_hold(logarithm(a, EPSILON), x.log(), t)
            assert may_hold(raised(a, Fraction(1, 2)), x.sqrt(), t)


def test_an_exponential_outgrows_a_power():
    far = Interval(arb(1), arb(1), -1)
    assert added([exponential(far, EPSILON), Interval(arb(-5), arb(-5), -3)], EPSILON).low > 0
