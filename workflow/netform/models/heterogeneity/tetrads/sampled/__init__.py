"""The tetrad logit on a sample of its cycles, in work that grows with the links. Start with `logit`."""
