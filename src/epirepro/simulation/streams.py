"""Each path's random stream, from the seed, a label such as the scenario's name, and the path's number."""

import hashlib

import numpy as np

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def stream_key(seed: int, *labels: object) -> np.ndarray:
    """Four 64-bit words that depend on the seed and the labels only."""
    return np.frombuffer(hashlib.sha256("\0".join(map(str, (seed, *labels))).encode()).digest(), "<u8")


def generator(seed: int, *labels: object) -> np.random.Generator:
    """A NumPy generator for sampling parameters, as independent of the others as the paths' streams are."""
    return np.random.default_rng(stream_key(seed, *labels).tolist())


def initial_streams(key: np.ndarray, paths: np.ndarray) -> np.ndarray:
    """The xoshiro256++ states (word, path). Word j of path k is output k of SplitMix64 started at word j of the key."""
    word = key[:, None] + (paths.astype(np.uint64) + np.uint64(1)) * _GOLDEN
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.ascontiguousarray(word ^ (word >> np.uint64(31)))
