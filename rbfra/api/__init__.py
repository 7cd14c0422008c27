"""The public classes and functions, their input checks and their warnings."""
