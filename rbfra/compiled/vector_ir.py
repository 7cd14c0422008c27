"""Double, double-double and complex arithmetic on SIMD vectors, as LLVM instructions.

These classes run while Numba compiles: each operation emits instructions and computes nothing.
The double-double algorithms are Dekker's (1971) and Knuth's error-free transformations.
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial
from typing import Any

import gmpy2
from llvmlite import binding, ir
from numba import config
from numba.core.cgutils import get_or_insert_function


def _host_width() -> int:
    # NUMBA_CPU_NAME makes Numba compile for some other CPU than this one.
    wide = not config.CPU_NAME and "+avx512f" in binding.get_host_cpu_features().flatten()
    return 8 if wide else 4


WIDTH = _host_width()
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)

with gmpy2.context(precision=160):
    _LOG2 = Fraction(*map(int, gmpy2.const_log2().as_integer_ratio()))
    _PI = Fraction(*map(int, gmpy2.const_pi().as_integer_ratio()))


class Double:
    """One double in each lane."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder, self.value = builder, value

    @property
    def leading(self) -> Double:
        return self

    def vectors(self) -> list[ir.Value]:
        return [self.value]

    def _emit(self, instruction: str, *operands: Double) -> Double:
        values = [self.value, *(operand.value for operand in operands)]
        return Double(self.builder, getattr(self.builder, instruction)(*values))

    def call(self, name: str, *operands: Double) -> Double:
        values = [self.value, *(operand.value for operand in operands)]
        signature = ir.FunctionType(VECTOR, [VECTOR] * len(values))
        function = get_or_insert_function(
            self.builder.module, signature, f"llvm.{name}.v{WIDTH}f64"
        )
        return Double(self.builder, self.builder.call(function, values))

    def constant(self, value: Fraction | float) -> Double:
        return Double(self.builder, ir.Constant(VECTOR, [float(value)] * WIDTH))

    def widen(self, value: Double) -> Double:
        return value

    def __add__(self, other: Double) -> Double:
        return self._emit("fadd", other)

    def __sub__(self, other: Double) -> Double:
        return self._emit("fsub", other)

    def __mul__(self, other: Double) -> Double:
        return self._emit("fmul", other)

    def __neg__(self) -> Double:
        return self._emit("fneg")

    def scaled(self, power_of_two: Double) -> Double:
        return self * power_of_two

    def plus_product(self, a: Double, b: Double) -> Double:
        return a.call("fma", b, self)

    plus_small_product = plus_product

    def minus_double(self, other: Double) -> Double:
        return self - other

    def settled(self) -> Double:
        return self

    def reciprocal(self) -> Double:
        return self.constant(1)._emit("fdiv", self)

    def sqrt(self) -> Double:
        return self.call("sqrt")

    def magnitude(self) -> Double:
        return self.call("fabs")

    def maximum(self, other: Double) -> Double:
        """The larger value; `other` if either is NaN."""
        larger = self.builder.fcmp_ordered(">", self.value, other.value)
        return Double(self.builder, self.builder.select(larger, self.value, other.value))

    def exp2_of_integer(self) -> Double:
        """2 to this power, built from its bits; 0 below the normal range."""
        # Adding 2⁵² leaves the biased exponent in the low bits of the significand.
        biased = self.maximum(self.constant(-1023)) + self.constant(2.0**52 + 1023)
        shift = ir.Constant(_INTEGERS, [52] * WIDTH)
        raw = self.builder.shl(self.builder.bitcast(biased.value, _INTEGERS), shift)
        return Double(self.builder, self.builder.bitcast(raw, VECTOR))


def _two_sum(a: Double, b: Double) -> tuple[Double, Double]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


class DoubleDouble:
    """An unevaluated sum of two doubles in each lane: 106 bits."""

    def __init__(self, leading: Double, trailing: Double) -> None:
        self.leading, self.trailing = leading, trailing

    @staticmethod
    def _renormalised(large: Double, small: Double) -> DoubleDouble:
        total = large + small
        return DoubleDouble(total, small - (total - large))

    def vectors(self) -> list[ir.Value]:
        return [self.leading.value, self.trailing.value]

    def constant(self, value: Fraction | float) -> DoubleDouble:
        rest = Fraction(value) - Fraction(float(value))
        return DoubleDouble(self.leading.constant(value), self.leading.constant(rest))

    def widen(self, value: Double) -> DoubleDouble:
        return DoubleDouble(value, value.constant(0))

    def __add__(self, other: DoubleDouble) -> DoubleDouble:
        total, error = _two_sum(self.leading, other.leading)
        return self._renormalised(total, error + (self.trailing + other.trailing))

    def __sub__(self, other: DoubleDouble) -> DoubleDouble:
        return self + -other

    def minus_double(self, other: DoubleDouble) -> DoubleDouble:
        """The exact difference of two numbers that have no trailing part."""
        return DoubleDouble(*_two_sum(self.leading, -other.leading))

    def __neg__(self) -> DoubleDouble:
        return DoubleDouble(-self.leading, -self.trailing)

    def _product(self, other: DoubleDouble) -> tuple[Double, Double]:
        product = self.leading * other.leading
        error = (-product).plus_product(self.leading, other.leading)
        error = error.plus_product(self.leading, other.trailing)
        return product, error.plus_product(self.trailing, other.leading)

    def __mul__(self, other: DoubleDouble) -> DoubleDouble:
        return self._renormalised(*self._product(other))

    def scaled(self, power_of_two: Double) -> DoubleDouble:
        return DoubleDouble(self.leading * power_of_two, self.trailing * power_of_two)

    def plus_product(self, a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
        """self + a·b, left unnormalised so that long sums stay cheap. End with `settled`."""
        product, product_error = a._product(b)
        total, sum_error = _two_sum(self.leading, product)
        return DoubleDouble(total, self.trailing + (product_error + sum_error))

    def plus_small_product(self, a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
        """The same in half the operations, for |a·b| ≤ |self| / 2: then self - total is exact."""
        total = self.leading.plus_product(a.leading, b.leading)
        error = (self.leading - total).plus_product(a.leading, b.leading) + self.trailing
        error = error.plus_product(a.leading, b.trailing).plus_product(a.trailing, b.leading)
        return DoubleDouble(total, error)

    def settled(self) -> DoubleDouble:
        return DoubleDouble(*_two_sum(self.leading, self.trailing))

    def reciprocal(self) -> DoubleDouble:
        guess = self.leading.reciprocal()
        defect = guess.constant(1).plus_product(-guess, self.leading)
        return self._renormalised(guess, guess * defect.plus_product(-guess, self.trailing))

    def sqrt(self) -> DoubleDouble:
        guess = self.leading.sqrt()
        defect = self.leading.plus_product(-guess, guess) + self.trailing
        return self._renormalised(guess, defect * (guess + guess).reciprocal())

    def magnitude(self) -> Double:
        return self.leading.magnitude()


class Complex:
    """Real and imaginary parts in separate vectors, both `Double` or both `DoubleDouble`."""

    def __init__(self, real: Any, imag: Any) -> None:
        self.real, self.imag = real, imag

    def vectors(self) -> list[ir.Value]:
        return self.real.vectors() + self.imag.vectors()

    def __add__(self, other: Any) -> Complex:
        if not isinstance(other, Complex):
            return Complex(self.real + other, self.imag)
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Any) -> Complex:
        return self + -other

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imag)

    def __mul__(self, other: Any) -> Complex:
        if not isinstance(other, Complex):
            return Complex(self.real * other, self.imag * other)
        real = (self.real * other.real).plus_product(-self.imag, other.imag)
        imag = (self.real * other.imag).plus_product(self.imag, other.real)
        return Complex(real, imag).settled()

    def plus_product(self, a: Complex, b: Complex) -> Complex:
        return Complex(
            self.real.plus_product(a.real, b.real).plus_product(-a.imag, b.imag),
            self.imag.plus_product(a.real, b.imag).plus_product(a.imag, b.real),
        )

    def settled(self) -> Complex:
        return Complex(self.real.settled(), self.imag.settled())

    def _squared_modulus(self) -> Any:
        return (self.real * self.real).plus_product(self.imag, self.imag).settled()

    def reciprocal(self) -> Complex:
        return Complex(self.real, -self.imag) * self._squared_modulus().reciprocal()

    def sqrt(self) -> Complex:
        """The principal root. Accurate in the right half-plane only."""
        half = self.real.leading.constant(0.5)
        real = (self._squared_modulus().sqrt() + self.real).scaled(half).sqrt()
        return Complex(real, self.imag.scaled(half) * real.reciprocal())

    def magnitude(self) -> Double:
        """|Re| + |Im|, which is within √2 of the modulus."""
        return self.real.magnitude() + self.imag.magnitude()


def _series(x: Any, coefficients: list[Fraction], bound: float) -> Any:
    """Horner's rule for |x| ≤ bound. Terms below double's roundoff need only double."""
    bits = 53 * len(x.vectors())
    sizes = [abs(c) * bound**k for k, c in enumerate(coefficients)]
    needed = sum(size > 2.0 ** -(bits + 3) for size in sizes)
    precise = sum(size > 2.0 ** -(bits - 51) for size in sizes)
    tail = x.leading.constant(coefficients[needed - 1])
    for coefficient in reversed(coefficients[precise : needed - 1]):
        tail = tail.constant(coefficient).plus_product(tail, x.leading)
    total = x.widen(tail)
    for coefficient in reversed(coefficients[1:precise]):
        total = x.constant(coefficient).plus_small_product(total, x)
    # Only here can the terms cancel, as they do in the cosine.
    return x.constant(coefficients[0]).plus_product(total, x).settled()


def _reduce(x: Any, period: Fraction) -> tuple[Double, Any]:
    """The integer n and the remainder r in x = n·period + r, with |r| ≤ period / 2."""
    count = (x.leading * x.leading.constant(1 / period)).call("rint")
    return count, x.plus_product(x.widen(count), x.constant(-period)).settled()


def exp(x: Any) -> Any:
    """exp x, for Re x below 709."""
    if isinstance(x, Complex):
        half_turns, angle = _reduce(x.imag, _PI)
        square, bound = angle * angle, float(_PI / 2) ** 2
        cosine = _series(square, [Fraction((-1) ** k, factorial(2 * k)) for k in range(25)], bound)
        sinc = _series(
            square, [Fraction((-1) ** k, factorial(2 * k + 1)) for k in range(25)], bound
        )
        halved = half_turns * half_turns.constant(0.5)
        sign = halved.constant(1).plus_product(halved.constant(-4), halved - halved.call("floor"))
        return Complex(cosine, sinc * angle) * exp(x.real).scaled(sign)
    octaves, rest = _reduce(x, _LOG2)
    coefficients = [Fraction(1, factorial(k)) for k in range(30)]
    return _series(rest, coefficients, float(_LOG2 / 2)).scaled(octaves.exp2_of_integer())
