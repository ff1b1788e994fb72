"""What the tests, benchmarks and tools share: made-up inputs, plain twins, and the ways to run and compare."""
