"""Keeps a folder of results true to its study file. It knows what made each file from the results themselves."""

NOTE = "Note: "
"""How a line about the results begins in Snakemake's output, so that `eegsync run` can pass it on."""
PLANNED_FILES = "eegsync.planned.json"
"""In Snakemake's own folder: every file that the last run's targets need."""
