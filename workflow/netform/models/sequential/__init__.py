"""Pairs meet once, in an unobserved order, and link myopically (Christakis, Fowler, Imbens and Kalyanaraman 2010)."""
