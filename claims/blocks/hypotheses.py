"""The conditions that the block coordinate results assume."""

import math

import numpy as np

from randopt.coordinate.model import block_constants
from verification import Hypothesis

SEPARABLE = Hypothesis(
    "h is a sum of closed convex functions, one for each block",
    lambda s: s.problem.regularizer.separates(s.blocks),
)
BLOCK_SMOOTH = Hypothesis(
    "f is convex, and its gradient is Lᵢ-Lipschitz along block i",
    lambda s: np.all(block_constants(s.problem.loss, s.blocks) <= s.L * (1 + 1e-12) + 1e-15 * s.L.max()),
)
SMOOTH = Hypothesis(
    "f is convex with an L-Lipschitz gradient, and every block takes the step 1/L",
    lambda s: s.L.min() == s.L.max() >= s.problem.L,
)
UNIFORM = Hypothesis("every block is equally likely", lambda s: np.allclose(s.p, 1 / s.b, rtol=1e-12, atol=0))
INDICATOR = Hypothesis(
    "h is the indicator function of a closed convex set", lambda s: s.problem.regularizer.indicator
)
UNREGULARIZED = Hypothesis(
    "there is no regulariser",
    lambda s: s.problem.regularizer.indicator and not s.problem.regularizer.constrains,
)
BOUNDED = Hypothesis(
    "every y with F(y) ≤ F(x₀) lies within R of x* (Assumption 7.2.1)", lambda s: math.isfinite(s.R)
)
