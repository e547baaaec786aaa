"""The .rxn format: what it accepts, and what it says of what it does not."""

from fractions import Fraction
from random import Random

import pytest
from reading import errors

from gcrn_cli import InputError, load, parse
from gcrn_cli.render.rxn import write_rxn

CLEAN = "2 A + B <-> C\nC -> 0\n"


def rates(text):
    return [repr(reaction.rate) for reaction in parse(text).reactions]


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(" -> ", f" {arrow} ") for arrow in ("-->", "=>", "→", "⟶", "–>")),
        *(CLEAN.replace("<->", arrow) for arrow in ("<-->", "<=>", "↔", "⇌", "⇄")),
        *(CLEAN.replace("C -> 0", f"0 {arrow} C") for arrow in ("<-", "←")),
        *(CLEAN.replace("0", zero) for zero in ("∅", "")),
        *(CLEAN.replace("2 A", two) for two in ("2A", "2*A", "A + A", "2.0 A", "4/2 A")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", " # note\n", " // note\n\n")),
        *(CLEAN.replace(" ", space) for space in ("", "\t", "\u00a0")),
        "r1: 2 A + B <-> C -> 0",
        "2 \"A\" + 'B' <-> C -> 0 @ k1, k2, k3",
    ],
)
def test_typed_reactions_read_as_clean_ones(text):
    assert parse(text) == parse(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "m.rxn").write_bytes("é + B –> C # über\r\n".encode(encoding))
    assert load(tmp_path / "m.rxn") == parse("é + B -> C")


@pytest.mark.parametrize("name", ["X_p", "Xp*", "X'", "IκB", "S₁", "E:S", "E.S", "E", "I", "lambda", "sqrt", "sigma"])
def test_names(name):
    network = parse(f"A + {name} -> B\nB -> {name} + A")
    assert network.species == ("A", name, "B")
    assert parse(write_rxn(network)) == network


@pytest.mark.parametrize("name", ["2-PG", "a b", "x # y", "say 'hi'", "Ca2+", "0", "->"])
def test_any_name_in_quotes(name):
    network = parse(f'"{name}" -> B @ "{name} rate"')
    assert network.species == (name, "B")
    assert parse(write_rxn(network)) == network


def test_2e1_is_two_of_a_species():
    assert parse("2E1 -> 0").reactions[0].source == {"E1": 2}


def test_decimals_are_exact():
    assert parse("0.1 A (0.5 A - B) -> B").reactions[0].source == {"A": Fraction(1, 10)}
    assert parse("0.1 A (0.5 A - B) -> B").reactions[0].kinetic == {"A": Fraction(1, 2), "B": -1}


def test_numbering_goes_forward_then_reverse_and_skips_names_in_use():
    assert rates("A <-> B -> C\nC -> A @ k2\nA -> k4") == ["k1", "k3", "k5", "k2", "k6"]


def test_a_reaction_that_changes_nothing_is_dropped_and_keeps_its_number():
    assert rates("A + B -> A + B\nA -> B") == ["k2"]
    assert "changes nothing" in parse("A + B -> A + B\nA -> B").warnings[0].message


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Erk -> ERK", "letter case"),
        ("A <-> B @ kd, Kd", "letter case"),
        ("E + S <-> E(S) -> P", "kinetic complex"),
        ("3PG <-> 2PG <-> PEP", "multiple of the species PG"),
        ("null <-> A", "taken as a species"),
    ],
)
def test_a_doubtful_reading_gets_one_warning(text, doubt):
    (warning,) = parse(text).warnings
    assert doubt in warning.message


def test_spans_point_at_the_arrows():
    assert [(r.span.line, r.span.column) for r in parse("\nA -> B -> C").reactions] == [(2, 3), (2, 8)]


@pytest.mark.parametrize(
    ("text", "cause", "fix"),
    [
        ("k1, A --> B", "Catalyst", "write A --> B @ k1"),
        ("A -> B @ k1, k2", "needs one rate constant, found two", "<->"),
        ("A <-> B <-> C @ k1", "needs four rate constants", "two for each <->"),
        ("A -> B @ s [phantom]", "equal stoichiometric complexes", "remove [phantom]"),
        ("A + -> B", "expected a species", "looks like"),
        ("A -> 2", "has no species", "2 A"),
        ("r1:A -> B\nB -> A", "could be one species, or the label", "r1: A -> B"),
        ("NF-kB -> B", "hyphen", '"NF-kB" -> B'),
        ("A <-> B @ k1, k-1", "could be one name", 'k_1 or "k-1"'),
        ("A = 10 nM", "no unit", "write A = 10"),
        ("A(0) = 1", "initial value", "write A = 1"),
        ("k1=1, k2=2", "expected", "own line"),
        ("A <-> B @ kf kr", "commas", "@ kf, kr"),
        ("A -> B @ k1*k2 k3", "needs its *", "@ k1*k2*k3"),
        ("A <-> B @ k+, k-", "needs quotes", '"k+", "k-"'),
        ("A -> B (k1)", "not a species", "@ k1"),
        ("A(p) + B -> C", "needs quotes", '"A(p)" + B'),
        ("ATP(c) -> ATP(m)", "changes anything", '"ATP(c)"'),
        ("1. A -> B", "no number", "r1: A -> B"),
        ("* -> A", "zero complex", "write 0 -> A"),
        ("A -> B; B -> A", "expected", "own line"),
        ("A -> B @ (k1", "closing bracket", ""),
        ("A = B", "must be a number", "A <-> B"),
        ("A -> B @ 0", "must be positive", "switch a reaction off"),
        ("A -> B (+ Q)", "Q is not a species", ""),
        ("", "no reactions", "A + B <-> C"),
        ("A -> B @ 9**9**9**9", "limit", ""),
        ("A -> B @ " + "(" * 100_000 + "k" + ")" * 100_000, "nested past the limit", ""),
        ("A -> B @ 1e999999999", "limit", ""),
        ("9" * 5000 + " A -> B", "limit", ""),
        ("A -> B @ k/0", "divides by zero", ""),
        ("A -> B @ __import__(k)", "there is no function", ""),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_its_cause_and_its_fix(text, cause, fix):
    (error,) = errors(text)
    assert (error.span.line, cause in error.message, fix in error.help) == (1, True, True), error


def test_all_mistakes_are_reported_once_each():
    assert [error.span.line for error in errors("A -> \x07\nA -> B\nB <-> C @ k\nk = \nC -> A (+ A) (+ B)")] == [
        1,
        3,
        4,
        5,
    ]


def test_too_many_reactions_are_refused_at_their_line():
    (error,) = errors("A -> B\n" * 500_001)
    assert error.span.line == 500_001


def test_the_rendered_error(gcrn):
    run = gcrn("analyze", "m.rxn", model="X -> Xp\nXp + Y <-> X + Yp @ k2\n")
    assert (run.code, run.out) == (2, "")
    assert run.err == (
        "error: a reversible reaction needs two rate constants, found one\n"
        " --> m.rxn:2:21\n"
        "  |\n"
        "2 | Xp + Y <-> X + Yp @ k2\n"
        "  |                     ^^\n"
        "help: give the reverse rate too: @ k2, k2r\n"
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "no such file"), (b"", "no reactions"), (b"PK\3\4", "zip"), (b"\0\1\0\0\2" * 9, "text")],
)
def test_files_that_are_no_models(gcrn, content, words):
    run = gcrn("check", "m.rxn", model=content)
    assert run.code == 2
    assert words in run.err


PIECES = [
    *("A B C k1 k2 sigma sqrt log exp 0 1 2 1/2 0.5 1e3 + + - -> -> <-> <- @ , ( ) (+ * ** / = : ; # ∅ ' \"".split()),
    *("[phantom] [untranslated] [species] [volume] \n \n \n".split(" ")),
]
VALID = "r: A + 2 B <-> C ( A - B ) -> 0 @ k1 , k2 / ( 1 + k1 ) , sqrt ( k3 ) (+ A ) \n"
VALID += " A -> A ( B ) @ s [phantom] \n k1 = 1/2"


def mutated(random):
    words = VALID.split(" ")
    for _ in range(random.randint(1, 4)):
        place = random.randrange(len(words))
        words[place : place + random.randint(0, 2)] = random.choices(PIECES, k=random.randint(0, 2))
    return random.choice([" ", " ", ""]).join(words)


@pytest.mark.parametrize("seed", range(5))
def test_fuzzed_text_is_refused_cleanly_or_reads_back_the_same(seed):
    random = Random(seed)
    for text in (mutated(random) for _ in range(300)):
        try:
            network = parse(text)
        except InputError as error:
            assert all(diagnostic.span and diagnostic.message for diagnostic in error.diagnostics), text
        else:
            assert parse(write_rxn(network)).reactions == network.reactions, text
