"""One folder a paper: its stages for one recording, then its tables, figures and verdicts."""
