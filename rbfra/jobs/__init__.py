"""A whole call as batches of problems: its pieces, its error, and the choice of its parameters."""
