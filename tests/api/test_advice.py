"""Errors advise arguments in Python, and flags on the command line."""

import inspect
import pickle
from fractions import Fraction

import pytest

import gcrn_cli
from gcrn_cli import InputError, analyze, parse, solve
from gcrn_cli.advice import option
from gcrn_cli.api.advice import in_arguments
from gcrn_cli.api.calling import ModelOptions
from gcrn_cli.cli import main


@pytest.mark.parametrize(
    ("advice", "flags", "arguments"),
    [
        (option("mass-action", True) + " ignores", "--mass-action ignores", "mass_action=True ignores"),
        (
            "use " + option("set", {"NAME": 0}) + ", or " + option("fix", ["glucose"]),
            "use --set NAME=0, or --fix glucose",
            'use values={"NAME": 0}, or fix=["glucose"]',
        ),
        ("give " + option("at-time", 5) + " to hold it", "give --at-time 5 to hold it", "give at_time=5 to hold it"),
        ("it is " + option("zero", ["I", "R"]) + ".", "it is --zero I,R.", 'it is zero=["I", "R"].'),
        (option("total", {"A + C": "At"}), "--total 'A + C=At'", 'totals={"A + C": "At"}'),
        (option("full", True) + " gives all", "--full gives all", "to_latex() gives all"),
        (option("solve-for", "auto"), "--solve-for auto", 'solve_for="auto"'),
        (
            option("keep") + " limits " + option("solve-for"),
            "--keep limits --solve-for",
            "keep=... limits solve_for=...",
        ),
        (option("set", {"k": "1 +"}), "--set 'k=1 +'", 'values={"k": "1 +"}'),
        (option("set", {"k": Fraction(1, 3)}), "--set k=1/3", 'values={"k": "1/3"}'),
        (option("fix", ['a "b" --c']), """--fix 'a "b" --c'""", r"""fix=["a \"b\" --c"]"""),
    ],
)
def test_an_option_is_worded_as_a_flag_or_as_an_argument(advice, flags, arguments):
    assert (advice, in_arguments(advice)) == (flags, arguments)
    assert in_arguments(pickle.loads(pickle.dumps(advice))) == arguments


@pytest.mark.parametrize(
    "text", ["A --> B", "my--set.rxn", "save one with: gcrn analyze MODEL --format json", "--other", "--set k=1"]
)
def test_other_text_is_left_alone(text):
    assert in_arguments(text) == text


def test_the_same_mistake_in_python_and_on_the_command_line(gcrn):
    with pytest.raises(InputError) as raised:
        solve(parse("A <-> B"))
    assert 'values={"k1": 1}' in raised.value.diagnostics[0].help
    assert "zero_rest=True" in str(raised.value)
    assert "--" not in str(raised.value)
    assert "--set k1=1" in gcrn("solve", "-", stdin="A <-> B").err


def test_a_result_advises_arguments():
    assert "drop_inert=True" in repr(analyze(parse("A -> B + W\nB -> A")))


# These concern only the process and where its output goes, or are never advised.
COMMAND_LINE_ONLY = "--full --jobs --language --list --network --output --standalone --timeout --update --witness"


def test_every_other_flag_has_an_argument():
    flags = {flag for command in main.commands.values() for parameter in command.params for flag in parameter.opts}
    flags = {flag for flag in flags if flag.startswith("--")}.difference(COMMAND_LINE_ONLY.split())
    functions = [value for name in gcrn_cli.__all__ if inspect.isfunction(value := getattr(gcrn_cli, name))]
    arguments = {name for function in functions for name in inspect.signature(function).parameters}
    advised = {flag: in_arguments(option(flag[2:])).partition("=")[0] for flag in flags}
    assert [flag for flag in flags if advised[flag] not in {*arguments, *ModelOptions.__annotations__}] == []
