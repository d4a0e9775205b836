"""The least sandwiched Rényi divergence from an invariant state, by the method that suits it."""

from collections.abc import Callable

import numpy as np

from bures._arrays import Array, adjoint, inverse_root, squared_norm
from bures._solution import Optimiser, Solution
from bures._solver.damped import Damped
from bures._solver.driver import Controls, solve
from bures._solver.invariant import best_state, maximise_fidelity
from bures._solver.progress import Maximum
from bures._solver.saddle import Saddle
from bures._symmetry.base import Invariant, Symmetry
from bures._symmetry.layout import unconstrained


def least_divergence(
    factor: Array,
    symmetry: Symmetry,
    alpha: float,
    controls: Controls,
    convert: Callable[[Array], Array],
    present: Callable[[Invariant], Optimiser],
) -> Solution:
    """min D_α(ρ‖σ) for ρ = A A† / Tr A A†, with finite α ≥ ½.

    `convert` takes the divergence, in nats, to the value, and `present` takes σ to the optimiser.
    """
    if alpha == 0.5 or not factor.size:
        return maximise_fidelity(
            factor,
            symmetry,
            controls,
            lambda best: best.solution(
                lambda fidelity: convert(-np.log(fidelity)),
                present(best_state(best, symmetry, factor)),
            ),
        )

    factors = symmetry._to_blocks(factor.reshape(-1, 1, *factor.shape[-2:]))
    factors = factors * inverse_root(squared_norm(factors))[..., None, None]
    invariant, purifying = symmetry._layout, unconstrained(factor.shape[-1])
    if alpha <= 1:
        problem = Saddle(factors, invariant, purifying, (1 - alpha) / alpha, controls)
    else:
        factors = np.ascontiguousarray(adjoint(factors))
        power = (alpha - 1) / alpha
        problem = Saddle(factors, purifying, invariant, power, controls)

    def report_point(best: Maximum) -> Solution:
        state = best_state(best, symmetry, factor)
        return best.solution(lambda top: convert(-np.log(top)), present(state))

    def report_reply(best: Maximum) -> Solution:
        reply = problem.reply(factors, best.witness)
        state = Invariant(symmetry, reply.follower, np.ones(best.batch), factor.dtype.kind == "f")
        value = convert(reply.bound.reshape(best.batch))
        return best.solution(lambda top: convert(np.log(top)), present(state), value)

    batch = factor.shape[:-2]
    if alpha > Damped.LEAST_ORDER and (damped := Damped(problem, alpha)).is_flat():
        return solve(damped, controls, batch, report_point)
    return solve(problem, controls, batch, report_point if alpha <= 1 else report_reply)
