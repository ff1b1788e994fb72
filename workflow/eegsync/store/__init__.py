"""The files between the stages and the files of results."""
