"""The forms that upload a file, ask for an analysis and ask things of it."""
