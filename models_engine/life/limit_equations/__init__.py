"""What the Gatts, exponential and hyperbolic models share: each has one endurance limit."""
