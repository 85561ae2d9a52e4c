"""Composite problems f + h: losses, regularisers and the stochastic methods for them."""

from randopt.composite.blocks import Blocks
from randopt.composite.groups import Ball, Blockwise, GroupL2, Simplex
from randopt.composite.linear_models import AbsoluteDeviation, Hinge, Huber, LeastSquares, Logistic
from randopt.composite.losses import Custom, Loss, MaxAffine, Quadratic
from randopt.composite.population import PopulationRisk
from randopt.composite.problem import Problem
from randopt.composite.regularizers import L1, Box, ElasticNet, Regularizer, SquaredL2, Zero
from randopt.composite.schedules import Decay
from randopt.composite.stochastic import EntropicMirror, RobbinsMonro, StochasticGradient

__all__ = [
    "L1",
    "AbsoluteDeviation",
    "Ball",
    "Blocks",
    "Blockwise",
    "Box",
    "Custom",
    "Decay",
    "ElasticNet",
    "EntropicMirror",
    "GroupL2",
    "Hinge",
    "Huber",
    "LeastSquares",
    "Logistic",
    "Loss",
    "MaxAffine",
    "PopulationRisk",
    "Problem",
    "Quadratic",
    "Regularizer",
    "RobbinsMonro",
    "Simplex",
    "SquaredL2",
    "StochasticGradient",
    "Zero",
]
