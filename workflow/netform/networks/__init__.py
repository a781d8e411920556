"""A panel of networks in memory, and the counts that are taken from one network."""
