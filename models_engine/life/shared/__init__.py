"""What several S-N models are built from: base classes of curves, and checks of a line."""
