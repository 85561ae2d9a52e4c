"""The stochastic (sub)gradient step of a linear model, with its running average, on dense and sparse rows.

Each step is x ← prox(x − α·ℓ′(aᵀx, b)·a) and x̄ ← (1 − share)x̄ + share·x, for h = Σ l1|x| + l2·x²/2 on
lower ≤ x ≤ upper. `x` and `average` are (trials, n), and change in place; `samples` is (steps, trials).
"""

import math

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel

CLIPPED, SIGN, LOGISTIC, HINGE = range(4)
#: Trials that take their steps in turn. One trial's step waits on its last, but the next trial's need not.
TILE = 8
#: The sparse loop settles every coordinate once the ℓ₂ term has shrunk x this much, for accuracy.
MIN_SHRINKAGE = 1e-2


@kernel
def average_shares(mass: float, fading: Array) -> tuple[Array, float]:
    """Return each new iterate's share of the average, and the last mass."""
    shares = np.empty(len(fading))
    for k in range(len(fading)):
        mass = 1 + mass * fading[k]
        shares[k] = 1 / mass
    return shares, mass


@kernel
def _slope(link: int, delta: float, z: float, b: float) -> float:
    if link == CLIPPED:
        return _clip(z - b, -delta, delta)
    if link == SIGN:
        return 1.0 if z >= b else -1.0
    if link == LOGISTIC:
        return -b / (1 + math.exp(b * z))
    return -b if b * z < 1 else 0.0


@kernel
def _clip(value: float, low: float, high: float) -> float:
    """Clip, and let a NaN through."""
    value = low if value < low else value
    return high if value > high else value


@kernel
def _prox(value: float, threshold: float, ridge: float, low: float, high: float) -> float:
    return _clip((value - _clip(value, -threshold, threshold)) / (1 + ridge), low, high)


@kernel
def dense_steps(
    A: Array, link: int, delta: float, b: Array,
    proximal: bool, l1: Array, l2: Array, lower: Array, upper: Array,
    x: Array, average: Array, samples: Array, steps: Array, shares: Array,
) -> None:  # fmt: skip
    """Take the steps on a dense matrix. Without `proximal`, h = 0. Each pass finds the next step's aᵀx too.

    Unsigned indices spare the test for a negative one.
    """
    n, products = np.uintp(x.shape[1]), np.empty(TILE)
    for first in range(0, len(x), TILE):
        members = np.uintp(min(TILE, len(x) - first))
        for member in range(members):
            t, z = np.uintp(first) + member, 0.0
            for j in range(n):
                z += A[samples[0, t], j] * x[t, j]
            products[member] = z
        for k in range(len(steps)):
            alpha, share, keep, following = steps[k], shares[k], 1 - shares[k], min(k + 1, len(steps) - 1)
            for member in range(members):
                t = np.uintp(first) + member
                i, ahead = np.uintp(samples[k, t]), np.uintp(samples[following, t])
                move, z = alpha * _slope(link, delta, products[member], b[i]), 0.0
                if proximal:
                    for j in range(n):
                        new = x[t, j] - move * A[i, j]
                        new = _prox(new, alpha * l1[j], alpha * l2[j], lower[j], upper[j])
                        x[t, j], average[t, j] = new, keep * average[t, j] + share * new
                        z += A[ahead, j] * new
                else:
                    for j in range(n):
                        new = x[t, j] - move * A[i, j]
                        x[t, j], average[t, j] = new, keep * average[t, j] + share * new
                        z += A[ahead, j] * new
                products[member] = z


# Columns of the table from which a coordinate catches up on the steps that did not touch it. After k steps:
# P = Π 1/(1 + α·l2), T = Σ α/P, the iterate's weight w in the final average, and running sums of wP and wPT.
P, T, W, SUM_WP, SUM_WPT = range(5)


@kernel
def _table(steps: Array, shares: Array, l2: float) -> Array:
    """Tabulate the steps until P falls below `MIN_SHRINKAGE`. Row 0 holds the old average's weight."""
    count, shrinkage = 1, 1 / (1 + steps[0] * l2)
    while count < len(steps) and shrinkage >= MIN_SHRINKAGE * (1 + steps[count] * l2):
        shrinkage /= 1 + steps[count] * l2
        count += 1
    table = np.zeros((count + 1, 5))
    table[0, P] = table[0, W] = 1.0
    for k in range(count, 0, -1):
        table[k, W] = table[0, W] * shares[k - 1]
        table[0, W] *= 1 - shares[k - 1]
    for k in range(count):
        table[k + 1, P] = table[k, P] / (1 + steps[k] * l2)
        table[k + 1, T] = table[k, T] + steps[k] / table[k, P]
        weighted = table[k + 1, W] * table[k + 1, P]
        table[k + 1, SUM_WP] = table[k, SUM_WP] + weighted
        table[k + 1, SUM_WPT] = table[k, SUM_WPT] + weighted * table[k + 1, T]
    return table


@kernel
def _catch_up(table: Array, since: int, now: int, value: float, l1: float) -> tuple[float, float]:
    """Return a coordinate after the proximal steps from `since` to `now`, and their part of the average.

    Its size is P(level − l1·T) until that reaches zero, where it stays.
    """
    if since == now or value == 0:
        return value, 0.0
    level, last = abs(value) / table[since, P] + l1 * table[since, T], now
    size = table[now, P] * (level - l1 * table[now, T])
    if size <= 0:
        size, last, beyond = 0.0, since, now
        while beyond - last > 1:
            middle = (last + beyond) // 2
            last, beyond = (middle, beyond) if level > l1 * table[middle, T] else (last, middle)
    total = level * (table[last, SUM_WP] - table[since, SUM_WP])
    total -= l1 * (table[last, SUM_WPT] - table[since, SUM_WPT])
    return (size, total) if value > 0 else (-size, -total)


@kernel
def sparse_steps(
    indptr: Array, indices: Array, data: Array, link: int, delta: float, b: Array,
    l1: Array, l2: float, lower: Array, upper: Array,
    x: Array, average: Array, samples: Array, steps: Array, shares: Array,
) -> None:  # fmt: skip
    """Take the steps on a CSR matrix, by its non-zeros alone. A bounded coordinate must have no penalty."""
    trials, n = x.shape
    since, done = np.zeros(n, dtype=np.int64), 0
    while done < len(steps):
        table = _table(steps[done:], shares[done:], l2)
        count = len(table) - 1
        for t in range(trials):
            for j in range(n):
                since[j] = 0
                average[t, j] *= table[0, W]
            for k in range(count):
                i, alpha, z = samples[done + k, t], steps[done + k], 0.0
                for entry in range(indptr[i], indptr[i + 1]):
                    j = indices[entry]
                    x[t, j], total = _catch_up(table, since[j], k, x[t, j], l1[j])
                    average[t, j] += total
                    z += data[entry] * x[t, j]
                move = alpha * _slope(link, delta, z, b[i])
                for entry in range(indptr[i], indptr[i + 1]):
                    j = indices[entry]
                    x[t, j] = _prox(
                        x[t, j] - move * data[entry], alpha * l1[j], alpha * l2, lower[j], upper[j]
                    )
                    average[t, j] += table[k + 1, W] * x[t, j]
                    since[j] = k + 1
            for j in range(n):
                x[t, j], total = _catch_up(table, since[j], count, x[t, j], l1[j])
                average[t, j] += total
        done += count
