"""From the plan to the approved report."""
