"""Exact formulas for all positive steady states of a reaction network.

The names in `__all__` are the public interface. They are imported on first use, so the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gcrn_cli.api.analyze import analyze as analyze
    from gcrn_cli.api.boundary import boundary as boundary
    from gcrn_cli.api.convert import convert as convert
    from gcrn_cli.api.draw import draw as draw
    from gcrn_cli.api.export import export as export
    from gcrn_cli.api.models import load as load
    from gcrn_cli.api.models import parse as parse
    from gcrn_cli.api.multistationarity import decide_multistationarity as decide_multistationarity
    from gcrn_cli.api.result import Result as Result
    from gcrn_cli.api.scan import scan as scan
    from gcrn_cli.api.solve import solve as solve
    from gcrn_cli.api.stages import check_network as check_network
    from gcrn_cli.api.stages import redirect_network as redirect_network
    from gcrn_cli.api.stages import translate_network as translate_network
    from gcrn_cli.api.verify import verify as verify
    from gcrn_cli.api.zoo import compare_with_expectation as compare_with_expectation
    from gcrn_cli.errors import GcrnError as GcrnError
    from gcrn_cli.errors import InputError as InputError
    from gcrn_cli.errors import NoAnswerError as NoAnswerError
    from gcrn_cli.errors import SelfCheckError as SelfCheckError
    from gcrn_cli.ir.evidence import Evidence as Evidence
    from gcrn_cli.ir.network import Network as Network

__version__ = "0.1.0"

# The same imports, as they are made at run time.
_NAMES_BY_MODULE = {
    "api.analyze": ["analyze"],
    "api.boundary": ["boundary"],
    "api.convert": ["convert"],
    "api.draw": ["draw"],
    "api.export": ["export"],
    "api.models": ["load", "parse"],
    "api.multistationarity": ["decide_multistationarity"],
    "api.result": ["Result"],
    "api.scan": ["scan"],
    "api.solve": ["solve"],
    "api.stages": ["check_network", "redirect_network", "translate_network"],
    "api.verify": ["verify"],
    "api.zoo": ["compare_with_expectation"],
    "errors": ["GcrnError", "InputError", "NoAnswerError", "SelfCheckError"],
    "ir.evidence": ["Evidence"],
    "ir.network": ["Network"],
}
__all__ = sorted(name for names in _NAMES_BY_MODULE.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
