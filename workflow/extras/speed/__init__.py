"""What the default method costs, as a multiple of a plain solve."""
