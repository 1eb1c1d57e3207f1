class FitError(ValueError):
    """The input cannot support what was asked. The message says what is missing and what would work."""
