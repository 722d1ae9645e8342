"""Expressions: a node of the C++ graph, with NumPy's shape and the record of how it was built."""
