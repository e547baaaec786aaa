"""The public interface: results have one shape, and docstrings are NumPy's."""

import inspect
import json
import re
from functools import cache, cached_property
from pathlib import Path

import pytest

import gcrn_cli
from gcrn_cli import Evidence, parse

EPIDEMIC = "0 <-> S @ b, d\nS + I -> 2 I @ c\nI -> 0 @ g\nb = 4\nd = 1\nc = 1\ng = 2"
ARGUMENTS = {
    "analyze": (),
    "boundary": (),
    "solve": (),
    "scan": ("b", 3, 5),
    "decide_multistationarity": (),
    "verify": ({"S": "g/c", "I": "b/g - d/c"},),
}
LARGE = {
    "analyze": ("zoo:insulin",),
    "solve": ("zoo:markevich_mapk",),
    "scan": ("zoo:markevich_mapk", "MAPKK", 30, 70),
}


@cache
def result_of(function):
    return getattr(gcrn_cli, function)(parse(EPIDEMIC), *ARGUMENTS[function])


@pytest.mark.parametrize("function", ARGUMENTS)
def test_a_result_says_how_each_claim_is_known(function):
    result = result_of(function)
    assert result.evidence
    assert all(isinstance(found, Evidence) and found.by for found in result.evidence.values())
    in_json = {claim: (found["kind"], found["by"]) for claim, found in result.to_json()["evidence"].items()}
    assert in_json == {claim: (found.kind, found.by) for claim, found in result.evidence.items()}


@pytest.mark.parametrize("function", ARGUMENTS)
def test_a_result_has_json_latex_and_a_notebook_display(function):
    result = result_of(function)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["schema"] == 1
    assert r"\documentclass" in result.to_latex(standalone=True)
    assert "\\" in result.to_latex() and r"\documentclass" not in result.to_latex()
    assert "2 species" in result._repr_markdown_()
    assert "2 species" in repr(result)


@pytest.mark.parametrize("function", LARGE)
def test_a_repr_fits_a_screen(function):
    shown = repr(getattr(gcrn_cli, function)(*LARGE[function]))
    assert shown.count("\n") < 40 and len(shown) < 2500


MANUAL = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
EXPORTED = [getattr(gcrn_cli, name) for name in gcrn_cli.__all__]
FUNCTIONS = [found for found in EXPORTED if inspect.isfunction(found)]


def returned_by(function):
    found = function.__wrapped__.__annotations__["return"]
    return vars(inspect.getmodule(function)).get(found)


# The exported classes, and those of the functions' results.
CLASSES = [*dict.fromkeys(filter(inspect.isclass, [*EXPORTED, *map(returned_by, FUNCTIONS)]))]
METHODS = [
    *dict.fromkeys(
        method
        for kind in CLASSES
        for name, method in inspect.getmembers(kind, inspect.isfunction)
        if f"{name}(" in MANUAL and not name.startswith("_")
    )
]


NAMESAKES = [("BoundaryResult", "boundary"), ("Verification", "network")]  # of what the manual says of others


def section(documented, heading):
    """The names that a section of the docstring lists, or None if there is no such section."""
    found = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w+\n---|\Z)", inspect.getdoc(documented) or "", re.M | re.S)
    entries = re.findall(r"^(\S.*?)(?: : .*)?$", found[1], re.M) if found else []
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


def parameters_of(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_function_says_what_it_takes_returns_and_raises(function):
    assert sorted(section(function, "Parameters")) == sorted(parameters_of(function))
    assert section(function, "Returns")
    assert "InputError" in section(function, "Raises")
    assert set(section(function, "Raises")) <= {*gcrn_cli.__all__, "TypeError", "ValueError"}


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.__qualname__)
def test_a_method_says_what_it_takes_and_returns(method):
    assert sorted(section(method, "Parameters")) == sorted(parameters_of(method))
    assert section(method, "Returns") or method.__annotations__["return"] == "None"


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_a_class_describes_its_attributes(kind):
    """A property may have a docstring of its own. What the manual does not name is not public."""
    fields = {name for base in kind.__mro__ for name in inspect.get_annotations(base)}
    properties = inspect.getmembers(kind, lambda member: isinstance(member, property | cached_property))
    bare = fields | {name for name, found in properties if not inspect.getdoc(found)}
    public = {name for name in bare if f"`{name}`" in MANUAL and (kind.__name__, name) not in NAMESAKES}
    assert kind.__doc__
    assert public - set(section(kind, "Attributes")) == set()
