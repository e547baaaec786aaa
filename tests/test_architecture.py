"""Imports point one way, as docs/architecture.md says."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import gcrn_cli

PACKAGE = Path(gcrn_cli.__file__).parent
# From the bottom up. A module may import only from its own entry and from earlier ones.
LAYERS = """
advice errors resources budget algebra solver ir read pipeline numerics questions render api __init__ cli __main__
""".split()


def name_of(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}


def imports_of(tree):
    """The modules of gcrn that are imported, also inside functions."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "gcrn_cli":
            for alias in node.names:
                name = f"{node.module}.{alias.name}".removeprefix("gcrn_cli.")
                yield name if name in MODULES else name.rpartition(".")[0] or "__init__"


IMPORTS = {name: set(imports_of(tree)) for name, tree in MODULES.items()}


def layer_of(module):
    return LAYERS.index(module.partition(".")[0])


def test_no_module_imports_from_a_higher_layer():
    assert [(a, b) for a, imported in IMPORTS.items() for b in imported if layer_of(b) > layer_of(a)] == []


def test_no_two_classes_have_one_name():
    names = Counter(node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_modules_import_each_other():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_only_the_command_line_prints_or_uses_click():
    def speaks(tree):
        return any(isinstance(node, ast.Name) and node.id in ("print", "click") for node in ast.walk(tree))

    assert [name for name, tree in MODULES.items() if speaks(tree) and not name.startswith("cli")] == []
