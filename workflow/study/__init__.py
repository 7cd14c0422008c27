"""The method comparison on a user's own nodes."""
