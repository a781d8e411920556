"""Random streams that depend on what they are for, never on the order in which jobs run."""

import hashlib
import json

import numpy as np


def stream(seed: int, *purpose: str | int) -> np.random.Generator:
    """As in `stream(seed, "monte_carlo", experiment, case, replication)`."""
    digest = hashlib.sha256(json.dumps(purpose).encode()).digest()
    words = np.frombuffer(digest, "<u4").tolist()  # 32-bit numbers, the same on every machine
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=words))
