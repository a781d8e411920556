"""From a config to cached steps: what to build, whether it is current, and how a step runs."""
