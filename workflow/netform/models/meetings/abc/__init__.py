"""The paper's approximate Bayesian computation (ABC), and our variants of it. Start at sampler.py."""
