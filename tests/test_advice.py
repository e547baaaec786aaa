"""Outside the command line, a message names an option through `advice.option`, so that Python can word it too."""

import ast
import re
from pathlib import Path

import pytest

import gcrn_cli
from gcrn_cli.cli import main

PACKAGE = Path(gcrn_cli.__file__).parent
FLAGS = {flag for command in main.commands.values() for parameter in command.params for flag in parameter.opts}
WHOLE_COMMAND = re.compile(rf"gcrn (?:{'|'.join(main.commands)})(?: [A-Z]+| --[a-z-]+(?: [\w,]+)?)*")


def flags_spelled_in(source):
    """Docstrings do not count, and nor does a whole command to type in a shell, which is right in any interface."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    words = re.findall(r"(?<![\w-])--[a-z-]+", WHOLE_COMMAND.sub("", "\n".join(map(str, texts))))
    return [word for word in words if word in FLAGS]


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ('fix = f"use --set {name}=0, or --fix"', ["--fix", "--set"]),
        ('"""As with --set."""', []),
        ('fix = "save one with: gcrn analyze MODEL --format json"', []),
        ('fix = "gcrn analyze gives more with --full"', ["--full"]),
        ('fix = "write A --> B"', []),
    ],
)
def test_which_texts_spell_a_flag(source, flags):
    assert sorted(flags_spelled_in(source)) == flags


def test_no_message_outside_the_command_line_spells_a_flag():
    paths = [path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] != "cli"]
    assert [(path.name, flag) for path in paths for flag in flags_spelled_in(path.read_text("utf-8"))] == []
