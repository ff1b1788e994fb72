"""The entry point of the installed `eegsync` command."""

from eegsync.command.cli import main

__all__ = ["main"]
