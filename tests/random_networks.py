"""Random networks whose balanced fluxes are known by construction. Reactions are as in `oracle.flows`."""

from collections import Counter
from fractions import Fraction

from flint import fmpz_mat


def random_complex(random, species, most=2):
    return dict(Counter(random.choices(species, k=random.randint(0, most))))


def strongly_connected(random, count, extra):
    """Edges on `range(count)`, each with its flux in a sum of random cycles that covers them all."""
    cycles = [random.sample(range(count), count)]
    cycles += [random.sample(range(count), random.randint(2, min(count, 4))) for _ in range(extra)]
    flux = Counter()
    for cycle in cycles:
        amount = random.randint(1, 10**6)
        for edge in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            flux[edge] += amount
    return flux


def deficiency_zero(random, vertices, kinetic=None):
    """A weakly reversible network of deficiency zero, and a flux. `kinetic` makes up kinetic complexes."""
    species = [f"S{i}" for i in range(vertices + random.randint(-1, 1))]
    complexes = [random_complex(random, species, 3)]
    while len(complexes) < vertices:
        grown = [*complexes, random_complex(random, species, 3)]
        if fmpz_mat([[1, *(c.get(name, 0) for name in species)] for c in grown]).rank() == len(grown):
            complexes = grown
    flux = strongly_connected(random, vertices, random.randint(0, vertices))
    reactions = [
        (f"k{i}", complexes[a], complexes[b], kinetic(complexes[a], species) if kinetic else complexes[a])
        for i, (a, b) in enumerate(flux)
    ]
    return reactions, list(flux.values())


def generalized(random, vertices):
    """As `deficiency_zero`, but a third of the reactions have kinetic complexes of their own, some not whole."""

    def kinetic(source, species):
        if random.random() < 2 / 3:
            return source
        scale = random.choice([1, 1, 1, 1, Fraction(1, 2), -1])
        return {name: scale * count for name, count in random_complex(random, species).items()}

    return deficiency_zero(random, vertices, kinetic)


def disguised(random, reactions, flux):
    """Each reaction translated by itself, with mass action on what is left, and all of them shuffled."""
    species = sorted({name for reaction in reactions for name in (*reaction[1], *reaction[2])})
    moved = []
    for (rate, source, target, _), amount in zip(reactions, flux, strict=True):
        added = Counter(random_complex(random, species, 1))
        shared = Counter(source) & Counter(target)
        source, target = (dict(Counter(side) - shared + added) for side in (source, target))
        moved.append(((rate, source, target, source), amount))
    random.shuffle(moved)
    return [reaction for reaction, _ in moved], [amount for _, amount in moved]


def consistent(random, species_count, count):
    """Any mass-action reactions, and then inflows and outflows that balance a random flux through them."""
    species = [f"S{i}" for i in range(species_count)]
    pairs = [(random_complex(random, species), random_complex(random, species)) for _ in range(count)]
    pairs = [(source, target) for source, target in pairs if source != target] or [({}, {"S0": 1})]
    flux = [random.randint(1, 10**6) for _ in pairs]
    for name in species:
        excess = sum(amount * (t.get(name, 0) - s.get(name, 0)) for (s, t), amount in zip(pairs, flux, strict=True))
        if excess:
            pairs.append(({name: 1}, {}) if excess > 0 else ({}, {name: 1}))
            flux.append(abs(excess))
    return [(f"k{i}", source, target, source) for i, (source, target) in enumerate(pairs)], flux


def written(reactions, suffix=""):
    def side(complex_):
        return (
            " ".join(f"{'-' if n < 0 else '+'} {abs(n)} {name}" for name, n in complex_.items()).removeprefix("+ ")
            or "0"
        )

    return "".join(f"{side(s)} ({side(k)}) -> {side(t)} @ {rate}{suffix}\n" for rate, s, t, k in reactions)
