"""Antimony, held against reaction files that say the same."""

import sys

import pytest

from gcrn_cli import InputError, parse

pytest.importorskip("antimony")

SAME = {
    "a model": (
        "model chain()\n J0: -> S; v\n J1: S -> ; V*S/(K + S); v = 1; V = 2; K = 3; S = 0.5\nend",
        "0 -> S; v\nS -> 0; V*S/(K + S)\nv = 1\nV = 2\nK = 3\nS = 0.5",
    ),
    "a fixed species": ("$X => 2 A; k*X", "0 -> 2 A; k*X"),
    "a function, and log as the natural one": (
        "function f(a, b)\n a*log(b)\nend\nA -> ; f(k, 1 + A);",
        "A -> 0; k*log(1 + A)",
    ),
    "rules": ("y' = u - y; u := k/(1 + y); y = 1", "dy/dt = u - y\nu := k/(1 + y)\ny = 1"),
    "a compartment": ("compartment c = 2\nspecies A in c\nA -> ; k*A", "A -> 0; k*A/c\nc = 2"),
    "comments, notes and display names": (
        '/* import "a"; ü\n*/ A -> ; k*\\\n A // ; ü\nA is "α; import ->"\nmodel notes ```\nB -> C; "\n```',
        "A -> 0; k*A",
    ),
    "typography and Windows line ends": ("model m\r\nA\u00a0–> ; k*A − j\r\nend\r\n", "A -> 0; k*A - j"),
}
REFUSED = {  # with the line
    "depends on time": ("A -> B; k*A;\n\nB -> A; u*B\nu := 1 + time", 4),
    "_J1 has B in abs": ("A -> B; k*A;\nJ: B -> A; k\n// B -> A; 1\nB -> A; abs(B)", 4),
    "J0 is missing": ("model part()\nS -> ; k*S\n-> S; 1\nJ0: S -> T;\nend\nmodel whole()\nA: part()\nend", 4),
    "an event": ("A -> B; k*A\nat (time > 1): k = 2", 2),
    "syntax error": ("model m\n/* a\nb */\nA -> B; k*\nend", 4),
    "imports another file": ('A -> B; k\nimport "other.ant"', 2),
    "the character `α`": ("A -> B; k;\nα -> B; k", 2),
    "holds itself": ("model a()\nS -> P; k*S\nA: a()\nend", 3),
    "the model b holds itself": ("model b() b(); S -> P; k*S; end", 1),
    "limit of 1,000 submodels": (
        "model m0()\nend\n" + "".join(f"model m{i + 1}()\nA: m{i}(); B: m{i}()\nend\n" for i in range(30)),
        28,
    ),
    "zero complex is left empty": ("A -> B; k*A;\n0 -> A; k", 2),
    "followed by ; and its rate": ("A -> B; k*A;\nB -> A", 2),
    "nested past the limit": (f"A -> B; {'(' * 200}k{')' * 200};", 1),
}


@pytest.mark.parametrize("case", SAME)
def test_antimony_is_known_by_its_content_and_means_what_it_says(case):
    antimony, reactions = map(parse, SAME[case])
    assert (antimony.species, antimony.reactions) == (reactions.species, reactions.reactions)
    assert antimony.values == reactions.values


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_point_at_the_users_own_lines(cause):
    text, line = REFUSED[cause]
    with pytest.raises(InputError, match=cause) as raised:
        parse(text)
    (found,) = raised.value.diagnostics
    assert (found.span.line, found.excerpt) == (line, text.split("\n")[line - 1])


def test_reactions_have_the_users_lines():
    network = parse("model part()\nS -> ; k*S\nend\n\nmodel whole()\nA: part()\nJ: -> A.S; 1\nend")
    assert {r.label[-2:].lstrip("_"): r.span.line for r in network.reactions} == {"J0": 2, "J": 7}


def test_without_the_library_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "antimony", None)
    with pytest.raises(InputError, match=r"pip install 'gcrn\[antimony\]'"):
        parse("A -> B; k*A", "model.ant")
    assert parse("A -> B; k*A  # $A; k = 1; model m").species == ("A", "B")
