"""Models in which life depends on the surface."""
