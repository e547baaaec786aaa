"""Exact formulas for all positive steady states of a reaction network.

The names in `__all__` are the public interface. They are imported on first use, so the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gcrn_cli.api import Result, analyze, decide_multistationarity, solve
    from gcrn_cli.errors import GcrnError, InputError, NoAnswerError, SelfCheckError
    from gcrn_cli.ir.network import Network
    from gcrn_cli.read import load, parse

__version__ = "0.1.0"
__all__ = [
    "GcrnError",
    "InputError",
    "Network",
    "NoAnswerError",
    "Result",
    "SelfCheckError",
    "analyze",
    "decide_multistationarity",
    "load",
    "parse",
    "solve",
]


def __getattr__(name: str) -> Any:
    for module in ("errors", "read", "api") if name in __all__ else ():
        if hasattr(found := import_module(f"gcrn_cli.{module}"), name):
            return getattr(found, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
