"""Simulated classrooms, and the Monte Carlo designs."""
