"""Single LLVM instructions that Python has no spelling for.

Reductions are marked reorderable one instruction at a time. numba's `fastmath` would mark whole
functions, and so undo the careful order of operations in `vecmath`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types

intrinsic: Any = extending.intrinsic


def _reinterpret(source: Any, target: Any) -> Callable[[Any], Any]:
    def typed(_typing: Any, _value: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), emit

    return intrinsic(typed)


def _on_two_floats(build: Callable[[Any, Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def typed(_typing: Any, kind: Any, _right: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return build(builder, *arguments)

        return kind(kind, kind), emit

    return intrinsic(typed)


def _call(builder: Any, name: str, *arguments: Any, flags: tuple[str, ...] = ()) -> Any:
    kind = arguments[0].type
    signature = ir.FunctionType(kind, [kind] * len(arguments))
    function = builder.module.declare_intrinsic(name, [kind], signature)
    return builder.call(function, arguments, fastmath=flags)


def _typed_multiply_add(_typing: Any, kind: Any, _factor: Any, _term: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.fmuladd", *arguments)

    return kind(kind, kind, kind), emit


def _typed_popcount(_typing: Any, _word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


def _typed_scramble(_typing: Any, _key: Any, _index: Any) -> Any:
    # Written out because numba widens all integer arithmetic to 64 bits, which halves the lanes.
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        key, index = arguments
        short = ir.IntType(32)
        low, high = (builder.trunc(builder.lshr(key, key.type(by)), short) for by in (0, 32))

        def fold(word: Any, by: int) -> Any:
            return builder.xor(word, builder.lshr(word, short(by)))

        word = builder.add(builder.mul(builder.trunc(index, short), short(0x61C88647)), low)
        word = builder.add(builder.mul(fold(word, 16), short(0x21F0AAAD)), high)
        return fold(builder.mul(fold(word, 15), short(0x735A2D97)), 15)

    return types.uint32(types.int64, types.int64), emit


# 32 random bits from (key, index): two rounds of xor-shift and multiply, each with half the key.
short_word: Callable[[int, int], Any] = intrinsic(_typed_scramble)

popcount: Callable[[Any], int] = intrinsic(_typed_popcount)

float_bits = _reinterpret(types.float64, types.int64)
bits_float = _reinterpret(types.int64, types.float64)
single_bits = _reinterpret(types.float32, types.int32)
bits_single = _reinterpret(types.int32, types.float32)

# a * b + c in the precision of a, fused where the CPU can.
multiply_add: Callable[[Any, Any, Any], Any] = intrinsic(_typed_multiply_add)

# Steps of a sum, product, minimum or maximum that may be taken in any order. No NaN allowed in the
# last two.
add = _on_two_floats(lambda builder, a, b: builder.fadd(a, b, flags=("reassoc",)))
multiply = _on_two_floats(lambda builder, a, b: builder.fmul(a, b, flags=("reassoc",)))
least = _on_two_floats(
    lambda builder, a, b: _call(builder, "llvm.minnum", a, b, flags=("nnan", "nsz"))
)
greatest = _on_two_floats(
    lambda builder, a, b: _call(builder, "llvm.maxnum", a, b, flags=("nnan", "nsz"))
)
