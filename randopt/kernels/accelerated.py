"""Accelerated coordinate descent, in the variables u and w = Aₖ(x − u).

In them a step of UARM changes one coordinate: y = u + w/Aₖ₊₁, and w grows by (ρα − Aₖ₊₁)(uₖ₊₁ − uₖ). So it
costs one column of the matrix, and not a pass over x. The matrix and `table` are laid out as for
`randopt.kernels.coordinate`.
"""

import math

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel


@kernel
def accelerated_steps(
    u: Array,
    w: Array,
    u_image: Array,
    w_image: Array,
    total: float,
    samples: Array,
    values: Array,
    rows: Array,
    offsets: Array,
    linear: Array,
    labels: Array,
    clip: float,
    table: Array,
    bias: float,
    opposition: float,
) -> float:
    """Take a step on each of the coordinates `samples` (steps, trials) in place, and return the last Aₖ.

    If `linear` is not empty, the gradient is ``matrix @ y + linear`` and the images are unused. Otherwise
    they are those of u and w under a data matrix: predictions of a logistic loss with these `labels`, or
    without labels residuals of a Huber loss with threshold `clip`. A derivative g is read as
    ``g + bias - opposition * sign(g)``.
    """
    rho, dense, steps = float(u.shape[1]), rows.size == 0, samples.shape[0]
    alphas, totals = np.empty(steps), np.empty(steps)
    for k in range(steps):
        alphas[k] = (1 + math.sqrt(1 + 4 * rho * rho * total)) / (2 * rho * rho)
        total += alphas[k]
        totals[k] = total
    for t in range(u.shape[0]):
        for k in range(steps):
            j, share, slope = np.uintp(samples[k, t]), 1 / totals[k], 0.0
            begin, end = offsets[j], offsets[j + np.uintp(1)]
            if linear.size and dense:
                for i in range(end - begin):
                    slope += values[begin + i] * (u[t, i] + share * w[t, i])
            elif linear.size:
                for entry in range(begin, end):
                    slope += values[entry] * (u[t, rows[entry]] + share * w[t, rows[entry]])
            elif labels.size or not dense:
                for entry in range(begin, end):
                    i = entry - begin if dense else rows[entry]
                    z = u_image[t, i] + share * w_image[t, i]
                    pull = (
                        -labels[i] / (1 + math.exp(labels[i] * z))
                        if labels.size
                        else min(max(z, -clip), clip)
                    )
                    slope += values[entry] * pull
            else:
                for i in range(end - begin):
                    slope += values[begin + i] * min(max(u_image[t, i] + share * w_image[t, i], -clip), clip)
            slope = slope + linear[j] if linear.size else slope / u_image.shape[1]
            slope += bias - opposition * np.sign(slope)

            new = min(max(u[t, j] - rho * alphas[k] * table[j, 0] * slope, table[j, 3]), table[j, 4])
            move, u[t, j] = new - u[t, j], new
            lag = (rho * alphas[k] - totals[k]) * move
            w[t, j] += lag
            if linear.size or move == 0:
                continue
            if dense:
                for i in range(end - begin):
                    u_image[t, i] += move * values[begin + i]
                    w_image[t, i] += lag * values[begin + i]
            else:
                for entry in range(begin, end):
                    u_image[t, rows[entry]] += move * values[entry]
                    w_image[t, rows[entry]] += lag * values[entry]
    return total
