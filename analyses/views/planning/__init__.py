"""Plans, the next test, and the tests on the machines."""
