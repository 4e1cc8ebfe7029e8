"""A plan meets the day: hand edits, re-planning, and what differs between two plans.

Nothing here knows a kind. It changes a plan's decisions, and the kind's scorer does the rest.
"""
