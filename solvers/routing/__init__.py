"""One search for vans that collect and deliver, and for ambulances. Start at problem.py."""
