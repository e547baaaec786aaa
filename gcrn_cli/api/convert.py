"""A model as a reaction file."""

from __future__ import annotations

from typing import Unpack

from gcrn_cli.api.calling import Model, ModelOptions, public
from gcrn_cli.api.models import network_with_values
from gcrn_cli.render.rxn import write_rxn


@public
def convert(model: Model, **options: Unpack[ModelOptions]) -> str:
    """The text of a .rxn file that reads back to the same ODEs and values.

    Parameters
    ----------
    model : Network, str or Path
        A network, the path of its file, or "zoo:NAME".
    **options
        How to read and change the model, as for `load`.

    Returns
    -------
    str

    Raises
    ------
    InputError
        If the model cannot be read, or an option does not fit it.
    """
    return write_rxn(network_with_values(model, options))
