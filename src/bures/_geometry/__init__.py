"""The Bures-Wasserstein geometry of given matrices, for which nothing has to be optimised."""
