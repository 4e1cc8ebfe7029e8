"""Arrays in, arrays out. Nothing here knows about files, names or screens."""
