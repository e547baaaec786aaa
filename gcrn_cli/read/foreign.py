"""Kinds of file that gcrn recognises and does not read, each with a way round."""

from __future__ import annotations

from pathlib import PurePath
from typing import NamedTuple, NoReturn

from gcrn_cli.errors import InputError, bad_input


class Foreign(NamedTuple):
    kind: str
    suffixes: tuple[str, ...]
    signature: str  # a regular expression that is found in such a text, and in no file that gcrn reads
    way_round: str

    def refusal(self, name: str) -> InputError:
        return bad_input(f"this looks like {self.kind}, which gcrn does not read", self.way_round, name)

    def read(self, _text: str, name: str, _options: object) -> NoReturn:
        raise self.refusal(name)


XML_ROOT = r"\A[\s\ufeff]*+(?:<\?[^>]*>\s*+|<!--(?s:.*?)-->\s*+|<!DOCTYPE[^>]*>\s*+)*+<"
NEVER = r"\A(?!)"

FOREIGN_XML = (
    Foreign(
        "a CellML model",
        (".cellml",),
        XML_ROOT + r"(?:\w+:)?model\b[^>]*cellml\.org",
        "convert it to SBML, or type its ODEs in a .rxn file as dX/dt = ...",
    ),
    Foreign("an SBGN diagram", (".sbgn",), XML_ROOT + r"sbgn\b", "give the SBML model that it shows"),
    Foreign("a COPASI file", (".cps",), XML_ROOT + r"COPASI\b", "in COPASI, choose File > Export SBML"),
    Foreign(
        "a SED-ML experiment", (".sedml",), XML_ROOT + r"sedML\b", "give the SBML file that it names as its source"
    ),
)
FOREIGN_TEXT = (
    Foreign(
        "a BioNetGen model whose reactions are not yet generated (.bngl)",
        (".bngl",),
        r"^[ \t]*begin[ \t]+(?:model|parameters|molecule[ \t]+types|seed[ \t]+species|reaction[ \t]+rules)\s*(?:#|$)",
        "end it with generate_network({overwrite=>1}), run BNG2.pl on it, and give gcrn the .net that this writes",
    ),
    Foreign(
        "an XPP model",
        (".ode", ".xpp"),
        r"(?i:^[ \t]*(?:(?:par|param|params|init|aux|number)[ \t]+\w+[ \t]*=[^>]|done[ \t]*$|@[ \t]*\w+[ \t]*=))",
        "copy its ODEs to a .rxn file, with a line k = 1 for each par and init, and N := ... for each formula",
    ),
    Foreign(
        "a file of the Chemical Reaction Network Toolbox (CRNToolbox)",
        (".net",),
        r"^[ \t]*(?:BASIC|DEFICIENCY ZERO|DEFICIENCY ONE|HIGHER DEFICIENCY) REPORT\b",
        "copy the reactions from its Basic Report to a .rxn file, one to a line; the .net files that gcrn reads are "
        "BioNetGen's, with a block `begin reactions`",
    ),
    Foreign(
        "a MATLAB file",
        (".m", ".mat", ".mlx", ".sbproj"),
        NEVER,
        "export SBML with sbmlexport, or type the ODEs as dX/dt = ...",
    ),
    Foreign(
        "a Python program or notebook",
        (".py", ".ipynb"),
        r"^(?:import|from)[ \t]+(?:tellurium|pysb|roadrunner)\b",
        "save the Antimony text in it as a .ant file, or have it export SBML",
    ),
    Foreign("a Kappa model", (".ka",), r"^%(?:agent|init|obs|var):", "have KaDE write its network as SBML"),
    Foreign("JSON", (".json",), r'\A\s*\{\s*"', "give the model as SBML; a result of gcrn goes to gcrn verify"),
    Foreign(
        "a table",
        (".csv", ".tsv", ".xls", ".xlsx", ".ods"),
        NEVER,
        "write the reactions in a text file, one to a line, as in A + B <-> C @ kf, kr",
    ),
    Foreign("a pointer of Git LFS", (), r"\Aversion \S*git-lfs", "fetch the file itself, with git lfs pull"),
)


def suffix_of(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix


def by_suffix(name: str) -> Foreign | None:
    return next((kind for kind in FOREIGN_TEXT if suffix_of(name) in kind.suffixes), None)
