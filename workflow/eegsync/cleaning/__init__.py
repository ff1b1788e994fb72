"""`clean` finds what is true of a recording, once; `preprocess` prepares one analysis's sites."""
