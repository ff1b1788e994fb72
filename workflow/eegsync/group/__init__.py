"""What the group steps of all analyses share: cohorts of values, findings, and the saving of figures."""
