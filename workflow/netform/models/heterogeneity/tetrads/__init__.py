"""The tetrad logit. Start with `logit`; `sampled` fits a sample of its terms, and most other files are for speed."""
