"""Example data: tables from the papers, and simulated campaigns."""
