"""The exact posterior, by sampling the unobserved paths between the two waves. Start at sampler.py."""
