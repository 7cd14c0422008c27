"""Tasks as vector-valued functions of ε. Nothing here knows of methods."""
