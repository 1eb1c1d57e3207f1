"""Published equations, as calculators and held against tests."""
