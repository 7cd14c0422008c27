"""Functions that turn tables into Markdown pages."""
