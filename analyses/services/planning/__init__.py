"""Planning a campaign, and its tests from the machine to the result."""
