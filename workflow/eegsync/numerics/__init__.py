"""What all computations share: array types and checks, pairs and runs, compiled loops, and seeds."""
