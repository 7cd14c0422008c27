"""Uses of the method that the paper names but does not run."""
