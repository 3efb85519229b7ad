"""Random numbers for kernels that make no arrays, and so cannot take numpy's generator."""

import math

import numpy as np

from mixnet.kernels import Array, inline_kernel

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
"""Knuth's linear congruential generator. Its upper 32 bits are good enough for annealing."""


def new_draws(rng: np.random.Generator) -> Array:
    """Return the state that the other functions advance."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inline_kernel
def below(draws: Array, count: int) -> int:
    """Return a whole number from 0 up to `count`, which is left out."""
    draws[0] = draws[0] * _MULTIPLIER + _INCREMENT
    return np.int64((draws[0] >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))  # type: ignore[return-value]


@inline_kernel
def heads(draws: Array) -> bool:
    """Toss a coin."""
    return below(draws, 2) == 0


@inline_kernel
def allowed_rise(draws: Array, temperature: float) -> float:
    """Return by how much the next change may raise the cost, by the rule of Metropolis."""
    return -temperature * math.log((below(draws, 2**30) + 1) / 2**30)


@inline_kernel
def share(draws: Array) -> float:
    """Return a number from 0 up to 1."""
    return below(draws, 2**30) / 2**30
