"""Ways to disturb a plan around a seed stop. Most take stops off their routes, into the pool."""
