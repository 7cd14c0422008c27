"""Ways to turn a problem into values at real ε. Nothing here knows of particular tasks."""
