"""One section per pair of files: NAME.py holds its schema and NAME.yaml its values."""
