"""The choice of a solver, and the bridge to those of CVXPY."""
