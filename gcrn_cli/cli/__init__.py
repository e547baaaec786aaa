"""The command line. It imports no mathematics until a command runs, so `--help` and completion are instant."""

from gcrn_cli.cli.commands import main

__all__ = ["main"]
