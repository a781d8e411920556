"""The joint MLE of β and the agents' effects. Start with `mle`."""
