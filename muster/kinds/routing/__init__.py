"""What supply and patient transport share: hours, shifts, equipment, pins and one engine."""
