"""The tetrad logit. Start with `logit`; the other files compute its sums quickly."""
