"""A lab's own questions, on any analysis's measures."""
