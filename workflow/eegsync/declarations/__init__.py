"""What is declared once, so that no other code has to guess it: measures, nodes, features, analyses and settings."""
