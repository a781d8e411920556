"""Slow code written straight from the definitions. It shares nothing with the package."""
