"""The automatic choice of ε and the smoothing, on noisy and clustered data."""
