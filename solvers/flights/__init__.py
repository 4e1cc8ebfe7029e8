"""Repatriation flights, after Al-Shihabi and Mladenović (2022)."""
