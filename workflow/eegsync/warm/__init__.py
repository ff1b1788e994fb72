"""Local jobs are forked from one process that has their imports, which take longer than most jobs' work.

1. `start` opens a socket in Snakemake's process and starts `server`, once for the run. `eegsync run` does that
   through `main`, so that Snakemake and the server share their imports.
2. Snakemake puts `client` before each job's command. It sends the server its streams, script, folder and environment.
3. The server imports what the script needs and forks. The fork runs the script, and answers with its exit code.
"""

FORKED = "EEGSYNC_FORKED"
"""The server sets this environment variable in each job that it forks, and the job's log then says so."""
