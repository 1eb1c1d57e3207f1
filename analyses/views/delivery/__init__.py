"""What leaves the lab: reports for a customer, and curves for other programs."""
