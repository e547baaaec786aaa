"""Errors advise arguments in Python, and flags on the command line."""

import inspect

import pytest

import gcrn_cli
from gcrn_cli import InputError, analyze, parse, solve
from gcrn_cli.api.advice import in_arguments
from gcrn_cli.api.calling import ModelOptions
from gcrn_cli.cli import main


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--mass-action ignores the rate laws", "mass_action=True ignores the rate laws"),
        ("use --set NAME=0, or --fix glucose", 'use values={"NAME": 0}, or fix=["glucose"]'),
        ("give --at-time T to hold it", "give at_time=T to hold it"),
        ("it is --zero I,R.", 'it is zero=["I", "R"].'),
        ("as in --total 'A + C=At'", 'as in totals={"A + C": "At"}'),
        ("add --solve-for auto for that", 'add solve_for="auto" for that'),
        ("--keep limits --solve-for, which is not given", "keep=... limits solve_for=..., which is not given"),
        ("in the file or with --set", "in the file or with values=..."),
        ("--set k=1 +: no formula", 'values={"k": 1} +: no formula'),
        ("leave out --free or --totals", "leave out free=... or totals=True"),
        ("`--drop-inert` leaves it out", "`drop_inert=True` leaves it out"),
    ],
)
def test_flags_become_arguments(flags, arguments):
    assert in_arguments(flags) == arguments


@pytest.mark.parametrize(
    "text", ["A --> B", "my--set.rxn", "save one with: gcrn analyze MODEL --format json", "--other"]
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
    flags = {flag for command in main.commands.values() for option in command.params for flag in option.opts}
    flags = {flag for flag in flags if flag.startswith("--")}.difference(COMMAND_LINE_ONLY.split())
    functions = [value for name in gcrn_cli.__all__ if inspect.isfunction(value := getattr(gcrn_cli, name))]
    arguments = {name for function in functions for name in inspect.signature(function).parameters}
    advised = {flag: in_arguments(flag).partition("=")[0] for flag in flags}
    assert [flag for flag in flags if advised[flag] not in {*arguments, *ModelOptions.__annotations__}] == []
