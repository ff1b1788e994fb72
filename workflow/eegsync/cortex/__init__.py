"""From channels to brain regions, on the template head fsaverage."""
