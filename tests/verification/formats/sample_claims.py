"""The claims that the stored samples were made from."""

import math

from verification import Claim

shared = {"statement": "a mean is bounded", "generator": lambda rng: {"constants": {"L": 2.0}}, "ks": (1, 2)}


def uniform(problem, rng, ks):
    return rng.random(len(ks))


claims = [
    Claim(id="sample/passes", algorithm=uniform, bound=lambda problem, k: 0.9, support=(0, 1), **shared),
    Claim(
        id="sample/covered",
        algorithm=uniform,
        exact=lambda p, ks: [0.5, 0.5],
        bound=lambda p, k: 0.5,
        **shared,
    ),
    Claim(id="sample/infinite", algorithm=lambda p, rng, ks: [1, math.inf], bound=lambda p, k: 1, **shared),
    Claim(id="sample/undecided", algorithm=uniform, bound=lambda p, k: 0.5, support=(0, math.inf), **shared),
]
