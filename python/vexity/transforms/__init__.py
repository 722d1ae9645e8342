"""Functions that are made from expressions, constraints and problems."""

from vexity.transforms import scalarize
from vexity.transforms.functions import indicator, linearize, perspective, suppfunc
from vexity.transforms.partial_optimize import partial_optimize

__all__ = ["indicator", "linearize", "partial_optimize", "perspective", "scalarize", "suppfunc"]
