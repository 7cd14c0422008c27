"""Poisson's equation in a spherical shell, discretised by RBF-HFD."""
