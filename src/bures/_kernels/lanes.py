"""A Numba number type that holds one real or complex number for each of WIDTH matrices.

Arithmetic on it compiles to vector instructions on any CPU. A *tile* is an array of shape
(entries, WIDTH). In a complex tile, a row holds all real parts and then all imaginary parts.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAIR = ir.LiteralStructType([_VECTOR, _VECTOR])


class _Lanes(types.Type):
    def __init__(self, is_complex: bool) -> None:
        self.is_complex = is_complex
        super().__init__(name=f"{'Complex' if is_complex else 'Real'}Lanes")


_REAL, _COMPLEX = _Lanes(False), _Lanes(True)


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _PAIR if lanes.is_complex else _VECTOR)


def _emitting(signature: Any, emit: Callable[..., Any]) -> tuple[Any, Any]:
    return signature, lambda _context, builder, _signature, args: emit(builder, *args)


def _kind(tile: Any) -> _Lanes:
    return _COMPLEX if isinstance(tile.dtype, types.Complex) else _REAL


def _row_pointers(context: Any, builder: Any, tile_type: Any, tile: Any, row: Any) -> list[Any]:
    data = context.make_array(tile_type)(context, builder, tile).data
    first = builder.bitcast(
        builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _VECTOR.as_pointer()
    )
    return [builder.gep(first, [row.type(i)]) for i in range(1 + _kind(tile_type).is_complex)]


def _join(builder: Any, parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else cgutils.make_anonymous_struct(builder, parts)


@intrinsic
def load(_: Any, tile: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        pointers = _row_pointers(context, builder, tile, *args)
        return _join(builder, [builder.load(pointer, align=8) for pointer in pointers])

    return _kind(tile)(tile, types.intp), emit


@intrinsic
def store(_: Any, tile: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, args[2], 2) if value.is_complex else [args[2]]
        pointers = _row_pointers(context, builder, tile, *args[:2])
        for part, pointer in zip(parts, pointers, strict=True):
            builder.store(part, pointer, align=8)
        return context.get_dummy_value()

    return types.none(tile, types.intp, value), emit


@intrinsic
def zero_like(_: Any, tile: Any) -> Any:
    return _emitting(
        _kind(tile)(tile), lambda *_: (_PAIR if _kind(tile).is_complex else _VECTOR)(None)
    )


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The same number in every lane."""

    def emit(builder: Any, value: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), value, index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))

    return _emitting(_REAL(types.float64), emit)


def _call(builder: Any, name: str, *args: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(args))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, args)


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    return _emitting(_REAL(_REAL), lambda builder, value: _call(builder, "sqrt", value))


@intrinsic
def copysign(_: Any, x: Any, sign: Any) -> Any:
    return _emitting(_REAL(_REAL, _REAL), lambda builder, *args: _call(builder, "copysign", *args))


@intrinsic
def minimum(_: Any, x: Any, y: Any) -> Any:
    return _emitting(_REAL(_REAL, _REAL), lambda builder, *args: _call(builder, "minnum", *args))


@intrinsic
def if_above(_: Any, x: Any, limit: Any, value: Any) -> Any:
    """`value` in the lanes where x > limit, and zero in the others."""

    def emit(builder: Any, left: Any, right: Any, chosen: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", left, right), chosen, _VECTOR(None))

    return _emitting(_REAL(_REAL, _REAL, _REAL), emit)


@intrinsic
def any_above(_: Any, x: Any, limit: Any) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", left, right), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return _emitting(types.boolean(_REAL, _REAL), emit)


@intrinsic
def _parts(_: Any, z: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, args[0], 2)
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(_REAL, 2)(_COMPLEX), emit


@intrinsic
def _complex(_: Any, real: Any, imag: Any) -> Any:
    return _emitting(_COMPLEX(_REAL, _REAL), lambda builder, *parts: _join(builder, list(parts)))


def _define_real(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, x: Any, y: Any) -> Any:
        def emit(builder: Any, *args: Any) -> Any:
            return getattr(builder, instruction)(*args, flags=("contract",))

        return _emitting(_REAL(_REAL, _REAL), emit)

    def call(x: Any, y: Any) -> Any:
        return apply(x, y)

    @overload(operation)
    def _(x: Any, y: Any) -> Any:
        return call if x == y == _REAL else None


def _define_complex_sum(operation: Any) -> None:
    def apply(x: Any, y: Any) -> Any:
        (a, b), (c, d) = _parts(x), _parts(y)
        return _complex(operation(a, c), operation(b, d))

    @overload(operation)
    def _(x: Any, y: Any) -> Any:
        return apply if x == y == _COMPLEX else None


_define_real(operator.add, "fadd")
_define_real(operator.sub, "fsub")
_define_real(operator.mul, "fmul")
_define_real(operator.truediv, "fdiv")
_define_complex_sum(operator.add)
_define_complex_sum(operator.sub)


@overload(operator.mul)
def _multiply_complex(x: Any, y: Any) -> Any:
    def by_real(x: Any, y: Any) -> Any:
        c, d = _parts(y)
        return _complex(x * c, x * d)

    def by_complex(x: Any, y: Any) -> Any:
        (a, b), (c, d) = _parts(x), _parts(y)
        return _complex(a * c - b * d, a * d + b * c)

    return {(_REAL, _COMPLEX): by_real, (_COMPLEX, _COMPLEX): by_complex}.get((x, y))


def inner(x: Any, y: Any) -> Any:
    """conj(x) · y. Like the rest of this module, it exists only in compiled code."""
    raise NotImplementedError


@overload(inner)
def _inner(x: Any, y: Any) -> Any:
    def of_real(x: Any, y: Any) -> Any:
        return x * y

    def of_complex(x: Any, y: Any) -> Any:
        (a, b), (c, d) = _parts(x), _parts(y)
        return _complex(a * c + b * d, a * d - b * c)

    return of_complex if x == _COMPLEX else of_real


def square(x: Any) -> Any:
    """|x|², as real lanes."""
    raise NotImplementedError


@overload(square)
def _square(x: Any) -> Any:
    def of_real(x: Any) -> Any:
        return x * x

    def of_complex(x: Any) -> Any:
        a, b = _parts(x)
        return a * a + b * b

    return of_complex if x == _COMPLEX else of_real
