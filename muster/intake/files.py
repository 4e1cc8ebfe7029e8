"""Telling what a file is."""

EXTENSIONS = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "geojson", "json", "kml", "gpx", "zip")
