"""Special functions without branches or library calls, so that loops over them vectorise."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from otolith.assess.compiled import Floats, inline_kernel

_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023
# Adding this to a float rounds it to an integer and leaves that integer in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# ln 2 in two parts, the first short enough that its product with any exponent is exact.
_LN2_HIGH = 0.693147180369123816490
_LN2_LOW = 1.90821492927058770002e-10

# Series have an even number of terms, highest power first. As tuples, their loops unroll fully.
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_ATANH_SERIES = tuple(2 / power for power in range(19, 0, -2))
_BERNOULLI = {12: -691 / 2730, 10: 5 / 66, 8: -1 / 30, 6: 1 / 42, 4: -1 / 30, 2: 1 / 6}
_STIRLING_SERIES = tuple(b / (n * (n - 1)) for n, b in _BERNOULLI.items())
_DIGAMMA_SERIES = tuple(b / n for n, b in _BERNOULLI.items())
# Stirling's series is good to 1e-13 from here up.
_GAMMA_SHIFT = 8

# The normal density underflows soon after this many standard deviations.
_LARGEST_Z = 37.0
_Z_SCALE = 4.0


def _mills_ratio_series() -> tuple[float, ...]:
    """Normal tail over normal density, as a polynomial in (z - 4) / (z + 4)."""

    def ratio(t: Floats) -> Floats:
        z = _Z_SCALE * (1 + t) / (1 - t)
        tail = np.array([math.erfc(one / math.sqrt(2)) / 2 for one in z])
        return np.asarray(tail * math.sqrt(2 * math.pi) * np.exp(z * z / 2))

    domain = [-1, (_LARGEST_Z - _Z_SCALE) / (_LARGEST_Z + _Z_SCALE)]
    series = Chebyshev.interpolate(ratio, 17, domain).convert(kind=Polynomial)
    return tuple(series.coef[::-1].tolist())


_MILLS_SERIES = _mills_ratio_series()


@inline_kernel
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Horner's rule on the odd and the even powers apart, so that the two run side by side."""
    square, count = x * x, len(coefficients)
    odd, even = coefficients[0], coefficients[1]
    for pair in range(1, count // 2):
        odd = odd * square + coefficients[2 * pair]
        even = even * square + coefficients[2 * pair + 1]
    return odd * x + even


@inline_kernel
def exp(x: float) -> float:
    """e^x as 2^k * e^r with r near zero. It saturates rather than overflow or underflow."""
    x = -700.0 if x < -700.0 else x
    x = 700.0 if x > 700.0 else x
    rounded = np.float64(x * (1 / math.log(2)) + _ROUNDER)
    k = rounded - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    two_to_k = np.int64((rounded.view(np.int64) + _EXPONENT_BIAS) << _MANTISSA_BITS)
    return _polynomial(_EXP_SERIES, r) * two_to_k.view(np.float64)


@inline_kernel
def log(x: float) -> float:
    """ln x as k ln 2 + ln m with m near one."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    m = np.int64(bits - (k << _MANTISSA_BITS)).view(np.float64)
    s = (m - 1) / (m + 1)
    result: float = np.int32(k) * math.log(2) + s * _polynomial(_ATANH_SERIES, s * s)
    result = result if x < math.inf else x
    result = -math.inf if x == 0 else result
    return math.nan if x < 0 else result


@inline_kernel
def normal_cdf(z: float) -> tuple[float, float]:
    """The standard normal distribution function, and its density."""
    distance = _LARGEST_Z if abs(z) > _LARGEST_Z else abs(z)
    density = exp(-0.5 * distance * distance) * (1 / math.sqrt(2 * math.pi))
    tail = density * _polynomial(_MILLS_SERIES, (distance - _Z_SCALE) / (distance + _Z_SCALE))
    return (tail if z < 0 else 1 - tail), density


@inline_kernel
def shifted_log_gamma(x: float) -> tuple[float, float, float]:
    """Log-gamma in two parts, `series - log(product)`, and digamma.

    Stirling's series is taken at x + 8, and `product` is x (x + 1) ... (x + 7). Leaving its log
    to the caller lets a difference of two log-gammas share one logarithm.
    """
    product, d_product = x, 1.0
    for offset in range(1, _GAMMA_SHIFT):
        d_product = d_product * (x + offset) + product
        product *= x + offset
    z = x + _GAMMA_SHIFT
    both_inverted = 1 / (z * product)
    inverse, log_z = both_inverted * product, log(z)
    square = inverse * inverse
    series = (z - 0.5) * log_z - z + 0.5 * math.log(2 * math.pi)
    series += inverse * _polynomial(_STIRLING_SERIES, square)
    digamma = log_z - 0.5 * inverse - square * _polynomial(_DIGAMMA_SERIES, square)
    return series, product, digamma - d_product * both_inverted * z
