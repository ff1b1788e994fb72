"""How often cleaning and QC find faults of known size: `make detectors`. The tests use the same faults."""
