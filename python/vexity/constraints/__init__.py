"""Constraints, with CVXPY's classes and its signs and shapes of duals."""

from vexity.constraints.comparisons import Equality, FiniteSet, Inequality, NonNeg, NonPos, Zero
from vexity.constraints.cones import PSD, RSOC, SOC, Cone, ExpCone, PowCone3D, PowConeND
from vexity.constraints.constraint import Constraint

__all__ = [
    "PSD",
    "RSOC",
    "SOC",
    "Cone",
    "Constraint",
    "Equality",
    "ExpCone",
    "FiniteSet",
    "Inequality",
    "NonNeg",
    "NonPos",
    "PowCone3D",
    "PowConeND",
    "Zero",
]
