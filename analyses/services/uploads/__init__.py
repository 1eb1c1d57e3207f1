"""An upload, from its preview to its stored runs, and back."""
