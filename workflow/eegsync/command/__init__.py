"""The subcommands of `eegsync`."""
