"""The command line. It imports no mathematics until a command runs, so `--help` and completion are instant."""

from importlib import import_module
from pkgutil import iter_modules

from gcrn_cli.cli import commands
from gcrn_cli.cli.group import main

__all__ = ["main"]

for _module in iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}")  # which adds its commands to `main`
