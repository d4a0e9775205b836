"""The logarithm and the exponential of the Bures-Wasserstein geometry."""

import numpy as np
from numpy.typing import ArrayLike

from bures._arrays import EPS, Array, adjoint, gram, hermitian_part, squared_norm
from bures._input.checks import as_square, common_batch, locate, require_finite
from bures._input.factor import Factor, as_factor
from bures._input.labels import in_one_order
from bures._metric import aligned, factor_pair


def log_map(base: ArrayLike | Factor, matrix: ArrayLike | Factor) -> Array:
    """The velocity at `base` of a shortest path that reaches `matrix` at time one.

    It is (T − I) base + base (T − I) for the transport map T. A singular base has none for a
    matrix of higher rank, and the velocity then shows only the part that is in its reach.
    """
    start, end = aligned(*factor_pair(base, matrix, ("base", "matrix")))
    return 2 * hermitian_part((end - start) @ adjoint(start))


def exp_map(base: ArrayLike | Factor, tangent: ArrayLike) -> Array:
    """(I + K) base (I + K), where K base + base K = `tangent`. It undoes `log_map`.

    Raises:
        ValueError: If the tangent is not Hermitian, or acts on the null space of the base.
    """
    base, tangent = in_one_order(("base", base), ("tangent", tangent))
    factor, (velocity, eps) = as_factor(base, "base"), as_square(tangent, "tangent")
    require_finite(velocity, "tangent")
    if velocity.shape[-1] != factor.shape[-2]:
        raise ValueError(
            f"base has size {factor.shape[-2]}, but tangent has size {velocity.shape[-1]}"
        )
    common_batch(base=factor.shape[:-2], tangent=velocity.shape[:-2])

    basis, roots, _ = np.linalg.svd(factor, full_matrices=False)
    is_kept = roots > 8 * EPS * roots[..., :1]
    basis, roots = basis * is_kept[..., None, :], np.where(is_kept, roots, 1)
    pushed = hermitian_part(velocity) @ basis
    inner = adjoint(basis) @ pushed
    outer = pushed - basis @ inner
    rest = velocity - basis @ inner @ adjoint(basis) - 2 * hermitian_part(outer @ adjoint(basis))
    scale = np.maximum(np.sqrt(squared_norm(velocity)), squared_norm(factor))
    excess = np.sqrt(squared_norm(rest)) - max(1e-6, 100 * eps) * scale
    if excess.max() > 0:
        raise ValueError(
            f"{locate('tangent', excess.argmax(), excess.shape)} is no tangent at base: it must be "
            "Hermitian, and zero between vectors of the base's null space"
        )
    rates = inner / (roots[..., :, None] ** 2 + roots[..., None, :] ** 2)
    return gram((basis + basis @ rates) * roots[..., None, :] + outer / roots[..., None, :])
