"""Figures of a network."""

from __future__ import annotations

from enum import StrEnum
from typing import Unpack

from gcrn_cli.api.arguments import one_of
from gcrn_cli.api.calling import Model, ModelOptions, Names, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.stages import representatives_in, translate_network
from gcrn_cli.pipeline import stages
from gcrn_cli.render.drawing import through_graphviz, to_dot, to_tikz


class Figure(StrEnum):
    DOT = "dot"
    TIKZ = "tikz"
    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


@public
def draw(
    model: Model,
    format: str = "dot",
    *,
    stage: str = "redirected",
    standalone: bool = False,
    translation: str = "default",
    representatives: Names = (),
    **options: Unpack[ModelOptions],
) -> str | bytes:
    """A picture of a network.

    Parameters
    ----------
    model, translation, representatives, **options
        As for `analyze`.
    format : {"dot", "tikz", "svg", "png", "pdf"}
        The last three need Graphviz.
    stage : {"original", "translated", "redirected", "condensed"}
    standalone : bool
        Gives TikZ as a whole LaTeX document.

    Returns
    -------
    str or bytes
        Text for dot and tikz, and bytes for the others.

    Raises
    ------
    InputError
        If the model or an argument is wrong, or Graphviz is needed and missing.
    NoAnswerError
        If the network is too large for TikZ, or Graphviz fails.
    """
    figure, chosen = one_of(Figure, format), one_of(stages.Stage, stage)
    if chosen is stages.Stage.ORIGINAL:
        network = network_for_formulas(model, options)
    else:
        network = translate_network(model, translation=translation, **options).scheme.network
    network, graph = stages.graph_at(chosen, network, representatives_in(representatives, network))
    observer_of(options).begin("draw")
    if figure is Figure.TIKZ:
        return to_tikz(graph, network, standalone)
    dot = to_dot(graph, network)
    return dot if figure is Figure.DOT else through_graphviz(dot, figure)
