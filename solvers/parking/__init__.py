"""Pick-up points: one van tours some of the candidate spots, and each customer walks to one."""
