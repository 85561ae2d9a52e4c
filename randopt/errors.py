"""The one exception for bad input."""


class InvalidArgument(ValueError):
    """An argument or an input file cannot be used. The message names it, its value and the cause."""
