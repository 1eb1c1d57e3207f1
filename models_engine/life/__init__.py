"""S-N models: life as a function of load."""
