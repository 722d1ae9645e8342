"""The affine functions."""
