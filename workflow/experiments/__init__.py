"""Functions that compute, and return tidy tables."""
