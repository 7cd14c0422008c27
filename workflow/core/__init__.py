"""What every area of the workflow builds on."""
