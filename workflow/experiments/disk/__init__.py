"""The interpolant in the unit disk, which Figures 2 to 11 share."""
