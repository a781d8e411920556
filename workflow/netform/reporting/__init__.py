"""Stored results to tables."""
