"""The examples of the README, the docs and the commands' help, run as they are written."""

import doctest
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


@pytest.mark.parametrize(
    "line",
    [
        "analyze --explain",
        "analyze --totals --fluxes",
        "boundary",
        "multistationarity",
        "redirect",
        "solve --sensitivity",
    ],
)
def test_every_json_field_is_documented(gcrn, line):
    model = "Q1 + Q2 -> 2 Q2 @ q3\nQ2 -> Q1 @ q4\nq3 = 2\nq4 = 1\nQ1 = 1\nQ2 = 1"
    keys = keys_in(gcrn(*line.split(), "m.rxn", "--format", "json", model=model).json)
    fields = {key for key in keys if not re.search(r"\d", key)}  # The others are the model's names.
    assert len(fields) >= 3
    assert {field for field in fields if not re.search(rf"[`.\"]{field}[`.\"]", MANUAL)} == set()


def test_every_python_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in gcrn_cli.__all__ if f"`{name}" not in page] == []
