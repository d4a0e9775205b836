"""Logarithms of power means, accurate for every order: near zero, at zero and at infinity."""

import math

import numpy as np

from bures._arrays import Array

SMALLEST = 1e-280  # Stands in for a zero probability, whose weight is zero too.


def log_power_mean(values: Array, weights: Array, order: float) -> Array:
    """log (Σ w v^order)^(1/order) along the last axis, for order ≥ −1. The weights are scaled."""
    logs = np.log(np.maximum(values, SMALLEST))
    top = logs.max(axis=-1)
    if order == math.inf:
        return top
    logs = logs - top[..., None]
    weights = weights / weights.sum(axis=-1, keepdims=True)
    if order == 0:
        return top + np.vecdot(weights, logs)
    excess = np.vecdot(weights, np.expm1(order * logs))
    # Near zero the sum itself has the digits, and near one its excess.
    log_sum = np.log1p(np.maximum(excess, -0.5))
    if np.count_nonzero(excess < -0.5):
        small = np.log(np.maximum(np.vecdot(weights, np.exp(order * logs)), SMALLEST))
        log_sum = log_sum + (excess < -0.5) * (small - log_sum)
    return top + log_sum / order


def renyi_entropy(spectrum: Array, copies: Array | float, order_less_one: float) -> Array:
    """The Rényi entropy, in nats, of a spectrum that need not sum to one."""
    spectrum = np.maximum(spectrum, 0)
    shares = spectrum / (spectrum * copies).sum(axis=-1, keepdims=True)
    return -log_power_mean(shares, shares * copies, order_less_one)
