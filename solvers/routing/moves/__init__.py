"""The descent's operators. Each names a `Move`; move.py gives its gain, validity and effect."""
