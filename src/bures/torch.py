"""The library's functions on PyTorch tensors, with first derivatives.

The solve runs on the CPU, in double precision. Results have the input's dtype and device.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
import torch

from bures._gradients.functions import SOLUTION_FIELDS, Functions, QuantumFunctions
from bures._gradients.operations import Operation, summed_to
from bures._input.checks import as_numbers
from bures._input.objects import leaves

__all__ = ["barycenter", "distance", "fidelity", "gaussian_distance", "project", "quantum"]

_BOUNDS, _MATRIX = slice(0, 3), SOLUTION_FIELDS - 1  # The bounds move as the value does.


def _for_numpy(tensor: Any) -> Any:
    return (tensor.float() if tensor.dtype == torch.bfloat16 else tensor).numpy(force=True)


class _InNumPy(torch.autograd.Function):
    """Calls function(arrays). Its results have the given real type, or the complex one of it."""

    @staticmethod
    def forward(function: Callable[..., Any], like: tuple[Any, Any], *tensors: Any) -> Any:
        real, device = like
        types = {"f": real, "c": torch.promote_types(real, torch.complex64)}
        outputs = function([_for_numpy(tensor) for tensor in tensors])
        return tuple(torch.tensor(x, dtype=types.get(x.dtype.kind), device=device) for x in outputs)

    @staticmethod
    def setup_context(context: Any, inputs: Any, outputs: Any) -> None:
        pass

    @staticmethod
    def backward(context: Any, *gradients: Any) -> Any:
        raise NotImplementedError("bures has no second derivatives")

    @classmethod
    def vmap(cls, info: Any, axes: Any, *arguments: Any) -> Any:
        pairs = list(zip(arguments, axes, strict=True))
        each = [
            cls.apply(*(x.select(axis, n) if isinstance(axis, int) else x for x, axis in pairs))
            for n in range(info.batch_size)
        ]
        return tuple(map(torch.stack, zip(*each, strict=True))), (0,) * len(each[0])


class _Differentiable(_InNumPy):
    """An operation's outputs, and after them the value's gradients."""

    @staticmethod
    def forward(operation: Any, like: tuple[Any, Any], *tensors: Any) -> Any:
        return _InNumPy.forward(partial(operation.evaluate, with_gradients=True), like, *tensors)

    @staticmethod
    def setup_context(context: Any, inputs: Any, outputs: Any) -> None:
        context.operation, context.like, *tensors = inputs
        context.set_materialize_grads(False)
        matrix = [outputs[_MATRIX]] if context.operation.has_matrix_derivative else []
        context.save_for_backward(*outputs[-len(tensors) :], *tensors, *matrix)

    @staticmethod
    def backward(context: Any, *gradients: Any) -> Any:
        operation, saved = context.operation, context.saved_tensors
        count = len(operation.kinds)
        if any(gradient is not None for gradient in gradients[-count:]):
            raise NotImplementedError("bures has no second derivatives")
        own, given = gradients[:-count], saved[count:]
        shares: list[list[Any]] = [[] for _ in range(count)]
        for gradient in (g for g in own[_BOUNDS] if g is not None):
            for n in range(count):
                spread = gradient[(..., *[None] * (saved[n].ndim - gradient.ndim))]
                shares[n].append(summed_to(spread * saved[n], given[n].shape))
        for gradient in (g for g in own[_MATRIX:] if g is not None):
            if not operation.has_matrix_derivative:
                raise NotImplementedError("only a barycenter's matrix has a derivative; detach it")
            parts = _InNumPy.apply(
                lambda x: operation.matrix_backward(x[:-1], x[-1:]), context.like, *given, gradient
            )
            for n, part in enumerate(parts):
                shares[n].append(part if given[n].is_complex() else part.real)
        return None, None, *(reduce(torch.add, each) if each else None for each in shares)


class _Torch:
    def owns(self, value: Any) -> bool:
        return isinstance(value, torch.Tensor)

    def as_array(self, value: Any) -> Any:
        return value if self.owns(value) else as_numbers(value, "an argument")[0]

    def stack(self, arrays: Sequence[Any]) -> Any:
        return torch.stack(self._as_tensors(arrays)[0])

    def constant(self, value: Any, name: str) -> Any:
        if any(self.owns(leaf) and leaf.requires_grad for leaf in leaves(value)):
            raise NotImplementedError(f"there is no derivative in the {name}; detach it")
        return value

    @torch.compiler.disable
    def run(self, operation: Operation, arrays: Sequence[Any]) -> Sequence[Any]:
        tensors, like = self._as_tensors(arrays)
        if torch.is_grad_enabled() and any(map(_may_need_gradient, tensors)):
            return _Differentiable.apply(operation, like, *tensors)[: -len(tensors)]
        return _InNumPy.apply(partial(operation.evaluate, with_gradients=False), like, *tensors)

    def _as_tensors(self, arrays: Sequence[Any]) -> tuple[list[Any], tuple[Any, Any]]:
        """The tensors among them set the results' real type and device."""
        own = [array for array in arrays if self.owns(array)]
        types = [x.dtype.to_real() for x in own if x.is_floating_point() or x.is_complex()]
        real = reduce(torch.promote_types, types) if types else torch.float64
        device = own[0].device if own else None
        tensors = [
            x if self.owns(x) else torch.tensor(np.ascontiguousarray(x), device=device)
            for x in arrays
        ]
        tensors = [x if x.is_floating_point() or x.is_complex() else x.to(real) for x in tensors]
        return tensors, (real, device)


def _may_need_gradient(tensor: Any) -> bool:
    """Inside `vmap`, a tensor does not show whether the one that it wraps does."""
    return bool(tensor.requires_grad or torch.func.debug_unwrap(tensor) is not tensor)


_functions = Functions(_Torch())
fidelity, distance = _functions.fidelity, _functions.distance
gaussian_distance = _functions.gaussian_distance
project, barycenter = _functions.project, _functions.barycenter
quantum = QuantumFunctions(_Torch())
