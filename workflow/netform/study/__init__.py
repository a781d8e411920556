"""The whole config, the files that it calls for, and what makes each of them current."""
