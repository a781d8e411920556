"""The econometrics of network formation."""

__version__ = "0.1.0"
