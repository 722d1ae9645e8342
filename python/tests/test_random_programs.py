"""Random programs with N-dimensional shapes, broadcasting, indexing and axes, in both packages."""

import os

import cvxpy
import numpy as np
import pytest
from random_programs import Builder
from support import REFERENCE, assert_close

import vexity

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("seed", range(int(os.environ.get("VEXITY_RANDOM_PROGRAMS", "150"))))
def test_shapes_curvature_values_and_duals_are_those_of_cvxpy(seed):
    ours, theirs = Builder(vexity, seed), Builder(cvxpy, seed)
    problem, reference = ours.problem(), theirs.problem()
    for x, y in zip(ours.trail, theirs.trail, strict=True):
        assert x.shape == y.shape, x
        assert (x.is_affine(), x.is_convex(), x.is_concave()) == (y.is_affine(), y.is_convex(), y.is_concave()), x
        assert_close(x.value, y.value, 1e-12)

    problem.solve(tolerance=1e-10)
    reference.solve(ignore_dpp=True, canon_backend="SCIPY", **REFERENCE)
    assert problem.status == vexity.OPTIMAL
    assert_close(problem.value, reference.value, 1e-7)
    for x, y in zip(ours.variables, theirs.variables, strict=True):
        assert_close(x.value, y.value, 1e-4)
    for constraint, twin in zip(problem.constraints, reference.constraints, strict=True):
        assert constraint.shape == twin.shape
        # CVXPY gives the dual of some scalar constraints a dimension.
        assert_close(constraint.dual_value, np.reshape(twin.dual_value, twin.shape), 1e-3)
