"""What several subjects use: test problems, exact answers, node sets and labels."""
