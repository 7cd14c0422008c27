"""The printed algorithm at every number of nodes, for the paper's general statements."""
