"""Derivatives, in NumPy. `bures.torch` and `bures.jax` are thin wrappers of them."""
