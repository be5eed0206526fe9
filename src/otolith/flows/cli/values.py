"""A column's values in Python, whose dates and times cover less than DuckDB's."""

from contextlib import suppress

import numpy as np
import pyarrow as pa

_INFINITE_DAYS, _INFINITE_TICKS = 2**31 - 1, 2**63 - 1
_TICKS_IN_A_DAY = {"us": 86_400 * 10**6, "ns": 86_400 * 10**9}


def python_values(column: pa.Array) -> list[object]:
    """What Python cannot hold is given as text: infinity, or a date and time in ISO 8601."""
    if pa.types.is_temporal(column.type) or pa.types.is_nested(column.type):
        return [_value(scalar) for scalar in column]
    return list(column.to_pylist())


def _value(scalar: pa.Scalar) -> object:
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_date32(kind) or pa.types.is_timestamp(kind):
        return _moment(scalar)
    if pa.types.is_time64(kind):
        return _time_of_day(scalar)
    if pa.types.is_union(kind):
        return _value(scalar.value)
    if pa.types.is_struct(kind):
        fields = [_value(scalar[place]) for place in range(kind.num_fields)]
        return dict(zip(kind.names, fields, strict=True)) if all(kind.names) else fields
    if pa.types.is_map(kind):
        return [[_value(pair[0]), _value(pair[1])] for pair in scalar.values]
    return python_values(scalar.values) if pa.types.is_nested(kind) else scalar.as_py()


def _moment(scalar: pa.Scalar) -> object:
    is_date = pa.types.is_date32(scalar.type)
    ticks, unit = scalar.value, getattr(scalar.type, "unit", "D")
    if abs(ticks) == (_INFINITE_DAYS if is_date else _INFINITE_TICKS):
        return "infinity" if ticks > 0 else "-infinity"
    if unit != "ns" or not ticks % 1000:
        with suppress(OverflowError, ValueError):
            return scalar.as_py()
    moment = np.array(ticks, f"datetime64[{unit}]")
    return f"{np.datetime_as_string(moment)}{'+00:00' if not is_date and scalar.type.tz else ''}"


def _time_of_day(scalar: pa.Scalar) -> object:
    ticks, unit = scalar.value, scalar.type.unit
    if ticks == _TICKS_IN_A_DAY[unit]:
        return "24:00:00"
    if unit == "ns" and ticks % 1000:
        return str(np.datetime64(ticks, unit)).partition("T")[2]
    return scalar.as_py()
