"""Many solves at once: variants of one day, or a batch of scenarios, here or on a cluster."""
