"""How the workflow's jobs run: what a script sees, which code it depends on, and whether a run is alive."""
