"""render/ words and lays out what the stages returned. It can reach nothing that would derive a formula."""

import ast
from pathlib import Path

import pytest

import gcrn_cli

PACKAGE = Path(gcrn_cli.__file__).parent
# The kinds of part that a formula has, its leaves, and the ways to look at one and to write it down.
HARMLESS = {
    "algebra.expression": "Atom Call Expr Power Radicand Real Sum Symbol ONE ZERO named number real symbol",
    "algebra.evaluation": "BALLS",  # to round a number
    "algebra.notation": "Notation natural written",
    "algebra.rational": "Number absolute dot",
    "algebra.traversal": "Dependence symbols_in walk",
}
FORBIDDEN = ("algebra", "solver", "ir.values", "pipeline.selfcheck")
ONLY_TYPES = ("pipeline", "numerics", "questions.boundary")


def algebra_in(source):
    """The imports, also inside functions, through which a module could compute."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith(("gcrn_cli", "flint")))
        elif isinstance(node, ast.ImportFrom):
            module = node.module.removeprefix("gcrn_cli").lstrip(".")
            for alias in node.names:
                path = f"{module}.{alias.name}".lstrip(".")
                computes = path.startswith(FORBIDDEN) or (path.startswith(ONLY_TYPES) and alias.name[0].islower())
                if computes and alias.name not in HARMLESS.get(module, "").split():
                    yield path


def test_render_imports_no_algebra():
    found = {path.name: list(algebra_in(path.read_text("utf-8"))) for path in (PACKAGE / "render").rglob("*.py")}
    assert {name: imports for name, imports in found.items() if imports} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from gcrn_cli.algebra.traversal import Substitution",
        "from gcrn_cli.algebra.expression import total",
        "from gcrn_cli.algebra import simplify",
        "from gcrn_cli import solver",
        "import gcrn_cli.algebra.simplify",
        "def f():\n    from gcrn_cli.pipeline.present.stepwise import stepwise",
        "from gcrn_cli.ir.values import value_of",
    ],
)
def test_such_an_import_is_seen(line):
    assert list(algebra_in(line))


def test_only_the_self_check_makes_checked_values():
    def makes_one(path):
        calls = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call))
        return any(ast.unparse(call.func).partition("[")[0].split(".")[-1] == "Checked" for call in calls)

    assert {path.parent.name for path in PACKAGE.rglob("*.py") if makes_one(path)} == {"selfcheck"}
