"""Anderson mixing for a batch of fixed-point iterations."""

import numpy as np

from bures._arrays import TINY, Array, unit_rows

MEMORY = 8
_RIDGE = 1 + 1e-10 * np.eye(MEMORY)
_FLOOR = TINY * np.eye(MEMORY)


class Anderson:
    """Proposes the combination of recent steps whose residual is least.

    It sees complex vectors as real ones, because the iterations are only real-differentiable.
    """

    def __init__(self, image: Array, residual: Array) -> None:
        self.image, self.residual = image.view(float), residual.view(float)
        count, length = self.image.shape
        memory = min(MEMORY, length)
        self.image_changes = np.empty((count, memory, length))
        self.residual_changes = np.empty((count, memory, length))
        self.seen = 0

    def keep(self, problems: Array) -> None:
        self.image, self.residual = self.image[problems], self.residual[problems]
        self.image_changes = self.image_changes[problems]
        self.residual_changes = self.residual_changes[problems]

    def propose(self, image: Array, residual: Array) -> Array:
        """The next point, of norm one, given the plain step and its difference from the last."""
        dtype, image, residual = image.dtype, image.view(float), residual.view(float)
        slot = self.seen % self.image_changes.shape[1]
        self.seen += 1
        np.subtract(image, self.image, out=self.image_changes[:, slot])
        np.subtract(residual, self.residual, out=self.residual_changes[:, slot])
        self.image, self.residual = image, residual

        changes = self.residual_changes[:, : self.seen]
        used = changes.shape[1]
        normal = changes @ changes.mT
        normal *= _RIDGE[:used, :used]
        normal += _FLOOR[:used, :used]
        weights = np.linalg.solve(normal, changes @ residual[:, :, None])
        correction = (weights.mT @ self.image_changes[:, :used])[:, 0]
        if self.seen > MEMORY:
            # Mixing seeks any fixed point. Where it heads against the step, that is a saddle: flee.
            against = np.vecdot(residual - correction, residual) < 0
            correction[against] *= -1
        return unit_rows(image - correction).view(dtype)
