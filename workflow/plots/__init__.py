"""Functions that draw tables, and compute nothing."""
