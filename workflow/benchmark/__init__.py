"""Every method and peer on the same problems, against multiprecision."""
