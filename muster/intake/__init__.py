"""Files and pasted text, turned into clean tables."""
