"""The commands and their help. Each hands its options to the task of the same name."""

from __future__ import annotations

from typing import Any

import click

from gcrn_cli import __version__
from gcrn_cli.cli import options


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def _run(task: str, given: dict[str, Any]) -> None:
    try:
        from gcrn_cli.cli.session import run

        code: int = run(task, given)
    except KeyboardInterrupt:
        click.echo("interrupted", err=True)
        code = 130
    raise SystemExit(code)


@click.group(cls=_InOrder, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="gcrn")
def main() -> None:
    """Exact formulas for all positive steady states of a reaction network.

    FILE is a .rxn or SBML file, - for standard input, or zoo:NAME for a model that comes with gcrn.

    \b
    Example:
      gcrn analyze zoo:histidine_kinase
    """


@main.command()
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.report
@options.explain
@options.free
@options.redirection
@options.reading
@options.jobs
def analyze(**given: Any) -> None:
    """Find all positive equilibria, and say why those are all.

    Runs check, translate, redirect and parametrize. Several files, or --jobs, give a summary table or JSON Lines.

    \b
    Examples:
      gcrn analyze zoo:envz_ompr
      gcrn analyze zoo:wnt --format latex --standalone
      gcrn analyze zoo:wnt zoo:mapk --jobs 2
    """
    _run("analyze", given)


@main.command()
@options.file
@options.report
@options.reading
def check(**given: Any) -> None:
    """Show the structure: deficiencies, conservation laws, ODEs.

    \b
    Example:
      gcrn check zoo:histidine_kinase
    """
    _run("check", given)


@main.command()
@options.file
@options.report
@options.translation
@options.reading
def translate(**given: Any) -> None:
    """Find a translation, or apply the file's (Lemma 1).

    Prints a .rxn file: the reactions with the scheme that was found, or the network that the file's own scheme gives.

    \b
    Example:
      gcrn translate zoo:distributive_1
    """
    _run("translate", given)


@main.command()
@options.file
@options.report
@options.redirection
@options.reading
def redirect(**given: Any) -> None:
    """Print the V*-directed network and its phantom edges (Lemma 2).

    \b
    Example:
      gcrn redirect zoo:histidine_kinase --representative Yp
    """
    _run("redirect", given)


@main.command()
@options.file
@options.report
@options.explain
@options.free
@options.redirection
@options.reading
def parametrize(**given: Any) -> None:
    """Print just the positive equilibria (Theorems 1 and 2).

    \b
    Example:
      gcrn parametrize zoo:histidine_kinase --free X,Y
    """
    _run("parametrize", given)


@main.command()
@options.file
@options.report
@click.option("--witness", type=options.PATH, help="Write the witness to this .rxn file, ready for solve.")
@options.reading
def multistationarity(**given: Any) -> None:
    """Tell whether two equilibria can share their conserved totals.

    \b
    Example:
      gcrn multistationarity zoo:hybrid_histidine_kinase
    """
    _run("multistationarity", given)


@main.command()
@options.file
@options.report
@options.totals
@options.reading
def solve(**given: Any) -> None:
    """Give the positive equilibria in numbers, with their stability.

    Constants and initial values come from the file and from --set.

    \b
    Example:
      gcrn solve zoo:schlogl --set k1=6 --set k2=11 --set k3=6 --set k4=1
    """
    _run("solve", given)


@main.command()
@options.file
@click.option("--vary", required=True, metavar="NAME", help="A constant, or a total as for --total.")
@click.option("--from", "low", required=True, type=float, metavar="VALUE", help="The lowest value.")
@click.option("--to", "high", required=True, type=float, metavar="VALUE", help="The highest value.")
@click.option("--log", "logarithmic", is_flag=True, help="Use a logarithmic scale.")
@click.option("--show", multiple=True, metavar="X,Y", help="The species to write.  [default: all, or one in a plot]")
@click.option(
    "--format", type=click.Choice(["csv", "png", "svg", "pdf"]), help="[default: by the file's suffix, or csv]"
)
@options.output
@options.totals
@options.reading
def scan(**given: Any) -> None:
    """Follow the equilibria as one constant or total varies.

    \b
    Example:
      gcrn scan zoo:markevich_mapk --vary MAPKK --from 30 --to 70 --show Mpp -o switch.png
    """
    _run("scan", given)


@main.command()
@options.file
@click.option(
    "--network",
    "stage",
    type=click.Choice(["original", "translated", "redirected", "condensed"]),
    default="redirected",
    show_default=True,
    help="Which network to draw.",
)
@click.option(
    "--format", type=click.Choice(["dot", "tikz", "svg", "png", "pdf"]), help="[default: by the file's suffix, or dot]"
)
@options.standalone
@options.output
@options.redirection
@options.reading
def draw(**given: Any) -> None:
    """Draw the network, before or after its translation.

    SVG, PNG and PDF need Graphviz.

    \b
    Example:
      gcrn draw zoo:envz_ompr --format tikz --standalone -o envz.tex
    """
    _run("draw", given)


@main.command()
@options.file
@click.option(
    "--format",
    "--language",
    "format",
    type=click.Choice(["python", "julia", "matlab", "octave"]),
    help="[default: by the file's suffix, or python]",
)
@click.option("--name", help="The function's name.  [default: steady_state, or a .m file's own]")
@options.output
@options.free
@options.redirection
@options.reading
def export(**given: Any) -> None:
    """Write the formulas as a Python, Julia or MATLAB function.

    \b
    Example:
      gcrn export zoo:envz_ompr -o steady.py
    """
    _run("export", given)


@main.command()
@options.file
@click.argument("formulas", type=options.PATH)
@options.report
@options.reading
def verify(**given: Any) -> None:
    """Check someone's formulas against a model.

    FORMULAS has lines such as X = k4/sigma, or is a result saved as JSON. Exits 1 if they fail.

    \b
    Example:
      gcrn analyze zoo:wnt --format json | gcrn verify zoo:wnt -
    """
    _run("verify", given)


@main.command()
@options.file
@options.output
@options.reading
def convert(**given: Any) -> None:
    """Write an SBML model, or any other, as an editable .rxn file.

    \b
    Example:
      gcrn convert zoo:schlogl -o schlogl.rxn
    """
    _run("convert", given)


@main.command()
@click.argument("folder", required=False, type=options.PATH, metavar="[DIR]")
@click.option("--update", is_flag=True, help="Store the present results as the expectations.")
@click.option("--list", "listing", is_flag=True, help="List the models and their sources.")
@click.option("--format", type=click.Choice(["text", "json"]), help="The kind of output.  [default: text]")
@options.jobs
@options.timeout
@options.sbml
def zoo(**given: Any) -> None:
    """Compare a folder of models with their stored expectations.

    Without DIR, the models that come with gcrn. Exits 1 if anything changed.

    \b
    Example:
      gcrn zoo --list
    """
    _run("zoo", given)
