"""The study file and its tables, checked and resolved. The Snakefile imports this, so it stays light."""
