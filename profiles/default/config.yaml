# Snakemake reads this by itself, because it lies beside the Snakefile.
# The greedy scheduler starts the largest batches first, so that no core is left to finish one alone.
scheduler: greedy
