"""The examples of the README, the docs and the commands' help, run as they are written."""

import doctest
import json
import re
import shlex
from pathlib import Path

import pytest

import gcrn_cli
from gcrn_cli import parse
from gcrn_cli.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "".join(page.read_text("utf-8") for page in PAGES)


def piped(gcrn, line):
    run = None
    for command in line.split(" | "):
        program, *words = shlex.split(command)
        assert program == "gcrn"
        run = gcrn(*words, stdin=run and run.out)
    return run


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(console|rxn|pycon)", p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(gcrn, tmp_path, page):
    text = page.read_text("utf-8")
    for kind, block in re.findall(r"^```([\w-]+)\n(.*?)^```", text, re.M | re.S):
        if name := re.match(r"# (\w+\.\w+)\n", block):
            (tmp_path / name[1]).write_text(block, "utf-8")
        if kind == "rxn":
            assert parse(block).warnings == ()
        for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M) if kind == "console" else ():
            run = piped(gcrn, line)
            assert doctest.OutputChecker().check_output(shown, run.err + run.out, doctest.ELLIPSIS), run.err + run.out
    assert doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)).failed == 0


@pytest.mark.parametrize("command", main.commands)
def test_the_examples_of_the_help(gcrn, command):
    lines = re.findall(r"gcrn .*", gcrn(command, "--help").out.partition("Example")[2])
    assert any(f"gcrn {command}" in line for line in lines)
    assert [piped(gcrn, line).code for line in lines] == [0] * len(lines)


@pytest.mark.parametrize("command", main.commands)
def test_every_option_is_documented(command):
    options = [parameter.opts for parameter in main.commands[command].params if parameter.opts[0].startswith("-")]
    assert [names for names in options if not any(name in MANUAL for name in names)] == []


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    if not anchor or not target.exists():
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
    return anchor in (re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^) ]+)\)", page.read_text("utf-8"))]
    assert links
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def keys_in(value):
    """The keys of every object in some JSON."""
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item)}
    if isinstance(value, dict):
        return {*value, *keys_in(list(value.values()))}
    return set()


# Each name in these models has a digit, and so can be told from a field.
MODELS = {
    "epidemic": "Q1 + Q2 -> 2 Q2 @ q3\nQ2 -> Q1 @ q4\nq3 = 2\nq4 = 1\nQ1 = 1\nQ2 = 1",
    "switch": "0 <-> Q1 @ q1, q2\n2 Q1 <-> 3 Q1 @ q3, q4\nq1 = 6\nq2 = 11\nq3 = 6\nq4 = 1",
    "binding": "Q1 + Q2 <-> Q3 @ q1, q2",
    "generalized": "Q1 (2 Q1) <-> Q2 @ q1, q2",
    "cooperative": "Q1' = q1*Q1^q3/(1 + Q1^q3) - q2*Q1\nq3 = 2",
    "outbreak": "Q1 + Q2 -> 2 Q2 @ 1\nQ2 -> Q3 @ 1\nQ1 = 3\nQ2 = 1\nQ3 = 0",
}


def undocumented(data):
    fields = {key for key in keys_in(data) if not re.search(r"\d", key)}
    assert len(fields) >= 2
    page = (ROOT / "docs" / "json.md").read_text("utf-8")
    return {field for field in fields if not re.search(rf"`(\w+\.)?{field}`", page)}


@pytest.mark.parametrize(
    ("model", "line"),
    [
        ("epidemic", "analyze m.rxn --explain"),
        ("epidemic", "analyze m.rxn --totals --fluxes"),
        ("epidemic", "analyze m.rxn --zero Q2"),
        ("epidemic", "analyze m.rxn missing.rxn"),
        ("switch", "analyze m.rxn"),
        ("switch", "analyze m.rxn --solve-for auto"),
        ("binding", "parametrize m.rxn --totals"),
        ("outbreak", "analyze m.rxn"),
        ("generalized", "check m.rxn"),
        ("epidemic", "translate m.rxn"),
        ("epidemic", "redirect m.rxn"),
        ("epidemic", "boundary m.rxn"),
        ("cooperative", "boundary m.rxn"),
        ("epidemic", "solve m.rxn --sensitivity"),
        ("outbreak", "solve m.rxn"),
        ("binding", "multistationarity m.rxn"),
        ("switch", "multistationarity m.rxn"),
        ("binding", "verify m.rxn -"),
        ("binding", "zoo ."),
        ("binding", "zoo --list"),
    ],
)
def test_every_json_field_of_a_command_is_on_its_page(gcrn, model, line):
    out = gcrn(*line.split(), "--format", "json", model=MODELS[model], stdin="Q3 = q1*Q1*Q2/q2").out
    assert undocumented(list(map(json.loads, out.splitlines())) if out.startswith('{"') else json.loads(out)) == set()


@pytest.mark.parametrize(
    ("function", "model", "arguments"),
    [
        ("analyze", "epidemic", {}),
        ("boundary", "epidemic", {}),
        ("solve", "epidemic", {}),
        ("scan", "epidemic", {"vary": "q3", "low": 0.2, "high": 2, "boundary": True}),
        ("scan", "switch", {"vary": "q1", "low": 5, "high": 7, "hopf": True}),
        ("decide_multistationarity", "switch", {}),
        ("verify", "binding", {"formulas": "Q3 = Q1*Q2"}),
    ],
)
def test_every_json_field_of_a_result_is_on_its_page(function, model, arguments):
    assert undocumented(getattr(gcrn_cli, function)(parse(MODELS[model]), **arguments).to_json()) == set()


def test_every_python_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in gcrn_cli.__all__ if f"`{name}" not in page] == []
