"""The least sandwiched Rényi divergence from an invariant state, by the method that suits it."""

from collections.abc import Callable

from bures._arrays import Array, adjoint, inverse_root, log, squared_norm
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

    def report_point(best: Maximum) -> Solution:
        state = best_state(best, symmetry, factor)
        return best.solution(lambda top: convert(-log(top)), present(state))

    if alpha == 0.5 or not factor.size:
        return maximise_fidelity(factor, symmetry, controls, report_point)

    factors = symmetry._to_blocks(factor.reshape(-1, *factor.shape[-2:]))
    factors = factors * inverse_root(squared_norm(factors))[..., None, None]
    invariant, purifying = symmetry._layout, unconstrained(factor.shape[-1])
    batch = factor.shape[:-2]

    def report_reply(best: Maximum, replies: Array) -> Solution:
        best.points = replies[None]
        state = present(best_state(best, symmetry, factor))
        return best.solution(lambda top: convert(log(top)), state, convert(log(best.bound)))

    if alpha <= 1:
        problem = Saddle(factors, invariant, purifying, (1 - alpha) / alpha)
        return problem.solve(controls, batch, lambda best, _: report_point(best))
    problem = Saddle(adjoint(factors), purifying, invariant, (alpha - 1) / alpha)
    if alpha > Damped.LEAST_ORDER and (damped := Damped(problem, alpha, controls.tol)).is_flat():
        return solve(damped, controls, batch, report_point)
    return problem.solve(controls, batch, report_reply)
