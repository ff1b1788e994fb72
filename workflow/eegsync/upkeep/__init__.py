"""Keeps a folder of results true to its study file. It knows what made each file from the results themselves."""

NOTE = "Note: "
"""How a line about the results begins in Snakemake's output, so that `eegsync run` can pass it on."""
ENQUIRY = "EEGSYNC_ENQUIRY"
"""An environment variable that names a JSON list of results. The workflow leaves only the outdated ones in it."""
PLANNED_FILES = "eegsync.planned.json"
"""In Snakemake's own folder: every file that the last run's targets need."""
