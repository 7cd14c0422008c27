"""Number types and linear solvers. Nothing here knows of kernels or nodes."""
