"""The MLE given the whole degree sequence. Start with `mle`."""
