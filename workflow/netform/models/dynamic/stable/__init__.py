"""The estimators that rest on stable dyads. Start with `stable_dyads`, and then `stable_logit`."""
