"""What is noted about each recording, for qc.tsv and its pictures."""
