"""Random streams that depend on what they are for, never on the order in which jobs run."""

import hashlib
import json

import numpy as np


def stream(seed: int, *purpose: str | int) -> np.random.Generator:
    key = hashlib.sha256(json.dumps(purpose).encode()).digest()
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=np.frombuffer(key, "<u4").tolist()))
