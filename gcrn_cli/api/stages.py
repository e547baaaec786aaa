"""The stages one at a time: the work of the commands `check`, `translate` and `redirect`."""

from __future__ import annotations

from typing import NamedTuple, Unpack

from gcrn_cli.advice import option
from gcrn_cli.api.arguments import complex_in, listed, one_of
from gcrn_cli.api.calling import Model, ModelOptions, Names, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.errors import Diagnostic
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.pipeline import stages
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.structure import Structure, check
from gcrn_cli.pipeline.translate.automatic import Scheme
from gcrn_cli.pipeline.translate.lemma1 import apply_scheme


class Translated(NamedTuple):
    """A translated network.

    Attributes
    ----------
    network : Network
    structure : Structure
        That of the network as it was written.
    scheme : Scheme
        The translation of each reaction.
    remarks : tuple of str
        A sentence on each block that has no translation.
    """

    network: Network
    structure: Structure
    scheme: Scheme
    remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Translated {self.network.name}: {len(self.network.reactions)} edges>"


@public
def check_network(model: Model, **options: Unpack[ModelOptions]) -> Structure:
    """The structure of a network.

    Parameters
    ----------
    model, **options
        As for `analyze`.

    Returns
    -------
    Structure
        With the `rank`, `deficiencies`, `conservation_laws` and `blocks`.

    Raises
    ------
    InputError
        If the model or an argument is wrong.
    """
    network = network_for_formulas(model, options)
    observer_of(options).begin("check")
    return check(network)


@public
def translate_network(model: Model, *, translation: str = "default", **options: Unpack[ModelOptions]) -> Translated:
    """The network with the scheme that was found for it, or the network that its author's scheme gives (Lemma 1).

    Parameters
    ----------
    model, translation, **options
        As for `analyze`.

    Returns
    -------
    Translated

    Raises
    ------
    InputError
        If the model or an argument is wrong.
    """
    from gcrn_cli.render.reports.structure import untranslatable

    structure, observer = check_network(model, **options), observer_of(options)
    observer.begin("translate")
    network = structure.network
    scheme = stages.scheme_for(network, one_of(stages.Choice, translation), structure.blocks)
    if found := obstruction(network, structure.blocks):
        observer.warn(no_equilibrium_warning(found, network))
    if not scheme.outcomes:
        return Translated(apply_scheme(scheme.network), structure, scheme, ())
    remarks = tuple(untranslatable(structure, scheme))
    for remark in remarks:
        observer.warn(Diagnostic(remark, network.name))
    return Translated(scheme.network, structure, scheme, remarks)


@public
def redirect_network(
    model: Model, *, translation: str = "default", representatives: Names = (), **options: Unpack[ModelOptions]
) -> Translated:
    """The V*-directed network, with its phantom edges (Lemma 2).

    Parameters
    ----------
    model, translation, representatives, **options
        As for `analyze`.

    Returns
    -------
    Translated

    Raises
    ------
    InputError
        If the model or an argument is wrong.
    """
    found = translate_network(model, translation=translation, **options)
    observer_of(options).begin("redirect")
    directed = stages.redirected(found.scheme, representatives_in(representatives, found.structure.network))
    return found._replace(network=directed)


def representatives_in(kinetic_complexes: Names, network: Network) -> list[Complex]:
    return [complex_in(text, network, option("representative")) for text in listed(kinetic_complexes)]


def no_equilibrium_warning(found: Obstruction, network: Network) -> Diagnostic:
    total, trend = found.trend
    problem = f"there is no positive equilibrium, for any rate constants: {combination(total)} only ever {trend}"
    return Diagnostic(problem, network.name, help="gcrn analyze shows the lines that cause it")
