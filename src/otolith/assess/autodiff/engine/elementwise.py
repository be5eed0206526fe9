"""Operations on each element. A second operand may be a single number."""

from otolith.assess.autodiff.engine import special
from otolith.assess.compiled import Floats, inline_kernel, kernel, summing_kernel


@summing_kernel
def total(x: Floats) -> float:
    """Σ x."""
    result = 0.0
    for i in range(x.size):
        result += x[i]
    return result


@summing_kernel
def dot(x: Floats, y: Floats) -> float:
    """Σ x y, over the length of x."""
    result = 0.0
    for i in range(x.size):
        result += x[i] * y[i]
    return result


@inline_kernel
def add_scaled(out: Floats, factor: float, x: Floats) -> None:
    """out += factor x, over the length of out."""
    for i in range(out.size):
        out[i] += factor * x[i]


@inline_kernel
def add_product(out: Floats, x: Floats, y: Floats) -> None:
    """out += x y, over the length of out."""
    for i in range(out.size):
        out[i] += x[i] * y[i]


@inline_kernel
def fill(out: Floats, value: float) -> None:
    for i in range(out.size):
        out[i] = value


@kernel
def add(x: Floats, y: Floats, x_sign: float, y_sign: float, out: Floats) -> None:
    """out = x_sign x + y_sign y."""
    if y.size == 1:
        addend = y_sign * y[0]
        for i in range(out.size):
            out[i] = x_sign * x[i] + addend
    else:
        for i in range(out.size):
            out[i] = x_sign * x[i] + y_sign * y[i]


@kernel
def add_reverse(d_x: Floats, d_y: Floats, x_sign: float, y_sign: float, d_out: Floats) -> None:
    add_scaled(d_x, x_sign, d_out)
    if d_y.size == 1:
        d_y[0] += y_sign * total(d_out)
    else:
        add_scaled(d_y, y_sign, d_out)


@kernel
def multiply(x: Floats, y: Floats, out: Floats) -> None:
    """out = x y."""
    if y.size == 1:
        factor = y[0]
        for i in range(out.size):
            out[i] = x[i] * factor
    else:
        for i in range(out.size):
            out[i] = x[i] * y[i]


@kernel
def multiply_reverse(x: Floats, y: Floats, d_x: Floats, d_y: Floats, d_out: Floats) -> None:
    if y.size == 1:
        add_scaled(d_x, y[0], d_out)
        if d_y.size:
            d_y[0] += dot(x, d_out)
    else:
        add_product(d_x, y, d_out)
        add_product(d_y, x, d_out)


# The functions below store their slope at each element, so they share one reverse pass.


@kernel
def function_reverse(slope: Floats, d_x: Floats, d_out: Floats) -> None:
    add_product(d_x, slope, d_out)


@kernel
def exp(x: Floats, out: Floats, slope: Floats) -> None:
    for i in range(out.size):
        out[i] = slope[i] = special.exp(x[i])


@kernel
def log(x: Floats, out: Floats, slope: Floats) -> None:
    for i in range(out.size):
        out[i], slope[i] = special.log(x[i]), 1 / x[i]


@kernel
def reciprocal(x: Floats, out: Floats, slope: Floats) -> None:
    """1 / x."""
    for i in range(out.size):
        value = 1 / x[i]
        out[i], slope[i] = value, -value * value


@kernel
def logistic(x: Floats, out: Floats, slope: Floats) -> None:
    """1 / (1 + exp(-x))."""
    for i in range(out.size):
        odds_against = special.exp(-x[i])
        value = 1 / (1 + odds_against)
        out[i], slope[i] = value, odds_against * value * value


@kernel
def normal_cdf(x: Floats, out: Floats, slope: Floats) -> None:
    """Φ(x), whose slope is the normal density."""
    for i in range(out.size):
        out[i], slope[i] = special.normal_cdf(x[i])


@kernel
def log_rising(x: Floats, count: Floats, out: Floats, slope: Floats) -> None:
    """ln Γ(x + count) - ln Γ(x). The counts are data, and get no derivative."""
    for i in range(out.size):
        high_series, high_product, high_digamma = special.shifted_log_gamma(x[i] + count[i])
        low_series, low_product, low_digamma = special.shifted_log_gamma(x[i])
        out[i] = high_series - low_series + special.log(low_product / high_product)
        slope[i] = high_digamma - low_digamma
