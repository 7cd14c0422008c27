"""Growing modes of the Laplacian's matrix on irregular nodes."""
