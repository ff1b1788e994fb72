"""Local jobs are forked from one process that has their imports, which take longer than most jobs' work.

`start` runs in Snakemake, `client` in place of each job's Python, and `server` once for the run. `main` is the
command's way to start Snakemake.
"""
