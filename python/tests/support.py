"""What the tests share."""

from pathlib import Path

import numpy as np
import scipy.sparse

ROOT = Path(__file__).resolve().parents[2]

# CVXPY's answers are the reference, so its solver is asked for more digits than the tests compare.
REFERENCE = {"solver": "CLARABEL", "tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def assert_close(actual, expected, tolerance=1e-6):
    """Relative to the largest expected entry, or to 1. The shapes must be equal, and lists go item by item."""
    if isinstance(expected, list) and isinstance(actual, list):
        assert len(actual) == len(expected)
        for one, other in zip(actual, expected, strict=True):
            assert_close(one, other, tolerance)
        return
    actual, expected = (x.toarray() if scipy.sparse.issparse(x) else np.asarray(x) for x in (actual, expected))
    assert actual.shape == expected.shape
    np.testing.assert_allclose(
        actual, expected, rtol=0, atol=tolerance * np.abs(expected).max(initial=1), equal_nan=False
    )
