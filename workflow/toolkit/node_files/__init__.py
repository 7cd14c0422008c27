"""Readers of the files in which users bring their nodes."""
