# Snakemake reads this by itself, because it lies beside the Snakefile.
# The greedy scheduler starts the largest batches first, so that no core is left to finish one alone.
scheduler: greedy
# Changed settings, inputs and code are known from the record among the results. Snakemake's own tests of them rest
# on times and on .snakemake/, and would make a copied folder or a new installation start again.
rerun-triggers: [mtime, software-env]
