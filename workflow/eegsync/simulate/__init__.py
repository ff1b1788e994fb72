"""A simulated cohort with known effects. Nothing here calls an estimator."""
