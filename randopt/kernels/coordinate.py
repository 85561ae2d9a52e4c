"""Proximal coordinate descent, in place on x (trials, n) and on its image under a matrix.

The matrix comes by columns, as `values`, `rows` and `offsets`; a dense one has no `rows`. Row j of `table`
holds coordinate j's step size, ℓ₁ weight, squared ℓ₂ weight, lower bound and upper bound.
"""

import math

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel


@kernel
def _prox(point: float, step: float, l1: float, l2: float, lower: float, upper: float) -> float:
    point -= min(max(point, -step * l1), step * l1)
    if l2 > 0:
        point /= 1 + step * l2
    return min(max(point, lower), upper)


@kernel
def gram_steps(x: Array, gradient: Array, samples: Array, hessian: Array, table: Array) -> None:
    """`block_steps` for its commonest use, single coordinates and a dense Hessian, at twice the speed."""
    for trial in range(x.shape[0]):
        for k in range(samples.shape[0]):
            j = np.uintp(samples[k, trial])
            step = table[j, 0]
            point = x[trial, j] - step * gradient[trial, j]
            point = _prox(point, step, table[j, 1], table[j, 2], table[j, 3], table[j, 4])
            move, x[trial, j] = point - x[trial, j], point
            if move != 0:
                for i in range(x.shape[1]):
                    gradient[trial, i] += move * hessian[j, i]


@kernel
def block_steps(
    x: Array,
    image: Array,
    samples: Array,
    values: Array,
    rows: Array,
    offsets: Array,
    is_gradient: bool,
    labels: Array,
    clip: float,
    table: Array,
    group_weight: float,
    order: Array,
    starts: Array,
) -> None:
    """Take the proximal step on each of the blocks `samples` (steps, trials).

    The image is the gradient if `is_gradient`. Otherwise it is the prediction of a logistic loss with these
    `labels`, or without labels the residual of a Huber loss with threshold `clip`, which may be infinite.
    """
    m, dense = np.uintp(image.shape[1]), rows.size == 0
    proposal = np.empty(x.shape[1])
    for trial in range(x.shape[0]):
        for k in range(samples.shape[0]):
            block = np.uintp(samples[k, trial])
            first, last = np.uintp(starts[block]), np.uintp(starts[block + np.uintp(1)])
            squares = step = 0.0
            for place in range(first, last):
                j = np.uintp(order[place])
                if is_gradient:
                    slope = image[trial, j]
                else:
                    begin, end, slope = offsets[j], offsets[j + np.uintp(1)], 0.0
                    if labels.size:
                        for entry in range(begin, end):
                            i = entry - begin if dense else rows[entry]
                            slope -= values[entry] * labels[i] / (1 + math.exp(labels[i] * image[trial, i]))
                    elif dense:
                        for i in range(end - begin):
                            slope += values[begin + i] * min(max(image[trial, i], -clip), clip)
                    else:
                        for entry in range(begin, end):
                            slope += values[entry] * min(max(image[trial, rows[entry]], -clip), clip)
                    slope /= m
                step = table[j, 0]
                point = x[trial, j] - step * slope
                proposal[place] = _prox(point, step, table[j, 1], table[j, 2], table[j, 3], table[j, 4])
                squares += point * point
            shrink = 1.0
            if group_weight > 0 and squares > 0:
                shrink = max(1 - step * group_weight / math.sqrt(squares), 0.0)
            for place in range(first, last):
                j = np.uintp(order[place])
                point = shrink * proposal[place]
                move, x[trial, j] = point - x[trial, j], point
                if move == 0:
                    continue
                begin, end = offsets[j], offsets[j + np.uintp(1)]
                if dense:
                    for i in range(end - begin):
                        image[trial, i] += move * values[begin + i]
                else:
                    for entry in range(begin, end):
                        image[trial, rows[entry]] += move * values[entry]


@kernel
def greedy_steps(
    x: Array, gradient: Array, steps: int, values: Array, rows: Array, offsets: Array, table: Array
) -> None:
    """Take `steps` steps, each on the coordinate whose model falls most. The matrix is the Hessian."""
    for trial in range(x.shape[0]):
        for _ in range(steps):
            best, target, most = 0, x[trial, 0], 0.0
            for j in range(x.shape[1]):
                old, slope = x[trial, j], gradient[trial, j]
                step, l1, l2 = table[j, 0], table[j, 1], table[j, 2]
                new = _prox(old - step * slope, step, l1, l2, table[j, 3], table[j, 4])
                move = new - old
                decrease = l1 * (abs(old) - abs(new)) - move * (slope + (move / step + l2 * (old + new)) / 2)
                if decrease > most:
                    best, target, most = j, new, decrease
            move, x[trial, best] = target - x[trial, best], target
            begin = offsets[best]
            for entry in range(begin, offsets[best + 1]):
                gradient[trial, rows[entry] if rows.size else entry - begin] += move * values[entry]
