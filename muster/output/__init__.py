"""Maps, sheets and exports."""
