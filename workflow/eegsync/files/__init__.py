"""Where eegsync's own files lie, how a user's are found, and how large they may be."""
