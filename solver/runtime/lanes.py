"""A SIMD value of 16 doubles for compiled code, so that a kernel carries 16 orbits as it would one.

LLVM splits the value into whatever registers the processor has. Sixteen lanes are four AVX2 registers,
enough independent sums to hide the latency of a multiply-add. `Lanes` and `Mask` exist for annotations;
only compiled code can make one.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from solver.runtime.arrays import Array
from solver.runtime.compiling import array_data, converted

WIDTH = 16


class Mask(Protocol):
    def __and__(self, other: "Mask") -> "Mask": ...
    def __or__(self, other: "Mask") -> "Mask": ...
    def __invert__(self) -> "Mask": ...


class Lanes(Protocol):
    def __add__(self, other: "Lanes | float") -> "Lanes": ...
    def __radd__(self, other: float) -> "Lanes": ...
    def __sub__(self, other: "Lanes | float") -> "Lanes": ...
    def __rsub__(self, other: float) -> "Lanes": ...
    def __mul__(self, other: "Lanes | float") -> "Lanes": ...
    def __rmul__(self, other: float) -> "Lanes": ...
    def __truediv__(self, other: "Lanes | float") -> "Lanes": ...
    def __rtruediv__(self, other: float) -> "Lanes": ...
    def __lt__(self, other: "Lanes | float") -> Mask: ...
    def __gt__(self, other: "Lanes | float") -> Mask: ...


_DOUBLES, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_INT32, _INT64 = ir.VectorType(ir.IntType(32), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)


class _VectorType(types.Type):
    pass


_lanes, _mask = _VectorType("Lanes"), _VectorType("Mask")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _lanes else _BITS)


def _widened(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A number copied to every lane; a vector as it is."""
    if isinstance(kind, _VectorType):
        return value
    number = converted(context, builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INT32(None))


def _lanewise(result: Any, emit: Callable[..., Any], *kinds: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_widened(context, builder, value, kind) for value, kind in pairs))

    return result(*kinds), generate


def _unary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a: _lanewise(result, emit, a))


def _binary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: _lanewise(result, emit, a, b))


def _operator(symbol: Any, result: Any, emit: Callable[..., Any]) -> None:
    """An operator as an instruction in place. With `overload`, each would be a function to compile."""

    def typer(a, b):  # type: ignore[no-untyped-def]
        return result if isinstance(a, _VectorType) or isinstance(b, _VectorType) else None

    type_callable(symbol)(lambda _: typer)
    for kinds in (_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType):
        lower_builtin(symbol, *kinds)(_lanewise(result, emit)[1])


def _call(builder: Any, builtin: str, result: Any, *values: Any, **flags: Any) -> Any:
    """A call of one of LLVM's own functions of a vector."""
    name, kind = f"llvm.{builtin}.v{WIDTH}f64", ir.FunctionType(result, [value.type for value in values])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, values, **flags)


def _builtin(name: str) -> Callable[..., Any]:
    return lambda builder, value: _call(builder, name, _DOUBLES, value)


# "contract" lets a product and a sum fuse; nothing else about rounding is relaxed.
_operator(operator.add, _lanes, lambda b, x, y: b.fadd(x, y, flags=["contract"]))
_operator(operator.sub, _lanes, lambda b, x, y: b.fsub(x, y, flags=["contract"]))
_operator(operator.mul, _lanes, lambda b, x, y: b.fmul(x, y, flags=["contract"]))
_operator(operator.truediv, _lanes, lambda b, x, y: b.fdiv(x, y))
_operator(operator.lt, _mask, lambda b, x, y: b.fcmp_ordered("<", x, y))
_operator(operator.gt, _mask, lambda b, x, y: b.fcmp_ordered(">", x, y))
_operator(operator.and_, _mask, lambda b, x, y: b.and_(x, y))
_operator(operator.or_, _mask, lambda b, x, y: b.or_(x, y))
type_callable(operator.invert)(lambda _: lambda a: _mask if a == _mask else None)
lower_builtin(operator.invert, _mask)(_lanewise(_mask, lambda b, x: b.xor(x, _BITS([1] * WIDTH)))[1])


def _emit_root(builder: Any, value: Any, power: Any) -> Any:
    # The upper half of a positive double, read as an integer, is nearly linear in its logarithm.
    shift, one = _INT64([32] * WIDTH), _DOUBLES([float(1023 << 20)] * WIDTH)
    upper = builder.sitofp(
        builder.trunc(builder.lshr(builder.bitcast(value, _INT64), shift), _INT32), _DOUBLES
    )
    scaled = builder.fadd(builder.fmul(builder.fsub(upper, one), power), one)
    return builder.bitcast(builder.shl(builder.zext(builder.fptosi(scaled, _INT32), _INT64), shift), _DOUBLES)


def _emit_total(builder: Any, value: Any) -> Any:
    zero = ir.DoubleType()(0.0)
    return _call(builder, "vector.reduce.fadd", zero.type, zero, value, fastmath=["reassoc"])


def _emit_any(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = array_data(context, builder, values[0], signature.args[0])
    row = converted(context, builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _DOUBLES.as_pointer())


def _load(_, array, row):  # type: ignore[no-untyped-def]
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=8)

    return (_lanes(array, row), generate) if array.layout == "C" else None


def _store(_, array, row, value):  # type: ignore[no-untyped-def]
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row(context, builder, signature, values), align=8)

    return (types.none(array, row, _lanes), generate) if array.layout == "C" else None


def _gather(_, array, places, shift):  # type: ignore[no-untyped-def]
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = array_data(context, builder, values[0], array)
        data = builder.gep(data, [converted(context, builder, values[2], shift, types.intp)])
        indices, kind = builder.fptosi(values[1], _INT32), ir.VectorType(ir.DoubleType(), 2).as_pointer()

        def pair(lane: int) -> Any:
            place = builder.gep(data, [builder.extract_element(indices, ir.IntType(32)(lane))])
            return builder.load(builder.bitcast(place, kind), align=8)

        def shuffled(a: Any, b: Any, order: list[int]) -> Any:
            return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(order))(order))

        def joined(parts: list[Any]) -> Any:
            if len(parts) == 1:
                return parts[0]
            a, b = joined(parts[: len(parts) // 2]), joined(parts[len(parts) // 2 :])
            return shuffled(a, b, list(range(2 * a.type.count)))

        even, odd = (joined([pair(lane) for lane in range(first, WIDTH, 2)]) for first in (0, 1))
        both = [
            shuffled(even, odd, [k + lane + lane % 2 * (WIDTH - 1) for lane in range(WIDTH)]) for k in (0, 1)
        ]
        return context.make_tuple(builder, signature.return_type, both)

    return (types.UniTuple(_lanes, 2)(array, _lanes, shift), generate) if array.layout == "C" else None


_T = TypeVar("_T")
_Unary = Callable[[Lanes], _T]
_Binary = Callable[[Lanes, Lanes | float], Lanes]

load = cast(Callable[[Array, int], Lanes], intrinsic(_load))
"""The doubles 16·row to 16·row + 15 of a contiguous array. Bounds are not checked."""
store = cast(Callable[[Array, int, Lanes], None], intrinsic(_store))
gather = cast(Callable[[Array, Lanes, int], tuple[Lanes, Lanes]], intrinsic(_gather))
"""For each lane, two doubles of a contiguous array, from the lane's whole number plus a shift. Unchecked
too."""
spread = cast(Callable[[float], Lanes], _unary(_lanes, lambda _, x: x))
"""A number in every lane."""
magnitude = cast(_Unary[Lanes], _unary(_lanes, _builtin("fabs")))
square_root = cast(_Unary[Lanes], _unary(_lanes, _builtin("sqrt")))
rounded_down = cast(_Unary[Lanes], _unary(_lanes, _builtin("floor")))
total = cast(_Unary[float], _unary(types.float64, _emit_total))
any_lane = cast(Callable[[Mask], bool], _unary(types.boolean, _emit_any))
lesser = cast(_Binary, _binary(_lanes, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)))
greater = cast(_Binary, _binary(_lanes, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y)))
rough_power = cast(_Binary, _binary(_lanes, _emit_root))
"""xᵖ to within 7%, for x ≥ 0 and a small p > 0."""
where = cast(
    Callable[[Mask, Lanes | float, Lanes | float], Lanes],
    intrinsic(lambda _, m, a, b: _lanewise(_lanes, lambda builder, *v: builder.select(*v), m, a, b)),
)
