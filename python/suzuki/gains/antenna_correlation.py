"""The correlation R between antenna pairs. Pair (tx t, rx r) has the index t * rx_antennas + r."""

from typing import Any, TypeAlias

import numpy as np

from ..support import checks
from ..support.arrays import Reals

# A name, a pair (tx, rx) of numbers or matrices, or the whole matrix. Matrices are nested tuples.
AntennaCorrelation: TypeAlias = str | tuple[Any, ...]

# Between the outermost transmit antennas and receive antennas, and between the polarisations.
# 3GPP TS 36.101 B.2.3 and B.2.3A; the uplink's are from TS 36.141 B.5.
NAMED = {
    "low": (0.0, 0.0, None),
    "medium": (0.3, 0.9, None),
    "medium-a": (0.3, 0.3874, None),
    "high": (0.9, 0.9, None),
    "uplink-medium": (0.3, 0.9, None),
    "xpol-medium-a": (0.3, 0.6, 0.2),
    "xpol-high": (0.9, 0.9, 0.3),
}
# The standards publish (R + a I) / (1 + a) for these sizes, tx x rx.
_REGULARISED = {
    ("high", 4, 2): 1e-4,
    ("high", 4, 4): 1.2e-4,
    ("medium", 2, 4): 1e-4,
    ("medium", 4, 4): 1.2e-4,
    ("uplink-medium", 4, 4): 1.2e-4,
    ("xpol-high", 8, 2): 1e-4,
}
_NAME = "antenna_correlation"
_FORMS = f"{', '.join(map(repr, NAMED))}, a pair (tx, rx) of numbers or matrices, or a matrix"
_ROUNDING = 1e-6  # single precision passes


def checked_antenna_correlation(name: str, value: Any) -> AntennaCorrelation:
    """The value in a form that can be compared and hashed. One number serves both sides."""
    if isinstance(value, str):
        known = value.strip().lower().replace("_", "-").replace(" ", "-")
        if known not in NAMED:
            raise checks.refusal(name, value, _FORMS + checks.suggestion(known, NAMED))
        return known
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple) and len(value) == 2:
        sides = [_numbers(side, value) for side in value]
        if all(side.ndim != 1 for side in sides):
            return tuple(_checked_part(side, value) for side in sides)
    whole = _numbers(value, value)
    part = _checked_part(whole, value)
    return part if whole.ndim else (part, part)


def correlation_matrix(correlation: AntennaCorrelation, tx: int, rx: int) -> Reals:
    """R[i, j] = E[g_i conj(g_j)]. Raises ValueError if it does not fit these counts."""
    if isinstance(correlation, str):
        a = _REGULARISED.get((correlation, tx, rx), 0.0)
        return np.asarray((_named(correlation, tx, rx) + a * np.eye(tx * rx)) / (1 + a))
    if isinstance(correlation[0], tuple) and not isinstance(correlation[0][0], tuple):
        return _one_side(correlation, tx * rx, f"{tx} x {rx} antennas")
    at_tx = _one_side(correlation[0], tx, "tx_antennas")
    return np.kron(at_tx, _one_side(correlation[1], rx, "rx_antennas"))


def _numbers(part: Any, given: Any) -> Reals:
    try:
        array = np.asarray(part)
    except ValueError:
        raise checks.refusal(_NAME, given, _FORMS) from None
    if array.dtype.kind not in "iufc" or not np.isfinite(array).all():
        raise checks.refusal(_NAME, given, _FORMS)
    return array.astype(complex) if array.imag.any() else array.real.astype(float)


def _checked_part(part: Reals, given: Any) -> Any:
    if part.ndim == 0:
        if abs(part) > 1:
            raise checks.refusal(_NAME, given, "made of coefficients of size 1 or less")
        return part.item()
    if part.ndim != 2 or not 1 <= len(part) == part.shape[1] <= 64:
        raise checks.refusal(_NAME, given, f"{_FORMS}; a matrix is square")
    if np.abs(np.diag(part) - 1).max() > _ROUNDING:
        raise checks.refusal(_NAME, given, "a matrix with 1 on its diagonal")
    if np.abs(part - part.conj().T).max() > _ROUNDING:
        raise checks.refusal(_NAME, given, "a symmetric (or Hermitian) matrix")
    if (least := np.linalg.eigvalsh(part).min()) < -_ROUNDING * len(part):
        allowed = f"positive semidefinite, as every correlation is (an eigenvalue is {least:.3g})"
        raise checks.refusal(_NAME, given, allowed)
    return tuple(map(tuple, part.tolist()))


def _one_side(part: Any, count: int, what: str) -> Reals:
    if not isinstance(part, tuple):
        return _linear_array(part, count)
    if len(part) != count:
        size = len(part)
        raise checks.BadValue(f"{_NAME} needs {count} x {count} for {what}, not {size} x {size}")
    return np.array(part)


def _linear_array(outermost: complex, count: int) -> Reals:
    """R[m, n] = r^(((m - n) / (N - 1))^2). A phase of r grows evenly along the array."""
    apart = (np.arange(count) - np.arange(count)[:, None]) / max(count - 1, 1)
    matrix = abs(outermost) ** (apart**2) * np.exp(1j * np.angle(outermost) * apart)
    return np.asarray(np.real_if_close(matrix))


def _named(name: str, tx: int, rx: int) -> Reals:
    at_tx, at_rx, across = NAMED[name]
    if across is None:
        return np.kron(_linear_array(at_tx, tx), _linear_array(at_rx, rx))
    if tx % 2 or rx % 2:
        raise checks.BadValue(
            f"{_NAME} {name!r} is for cross-polarised pairs, so tx_antennas and rx_antennas must "
            f"both be even, not {tx} and {rx}"
        )
    half_tx, half_rx = _linear_array(at_tx, tx // 2), _linear_array(at_rx, rx // 2)
    same = np.kron(np.kron(np.eye(2), half_tx), np.kron(np.eye(2), half_rx))
    crossed = np.kron(np.kron(1 - np.eye(2), half_tx), np.kron(np.diag([-across, across]), half_rx))
    return np.asarray(same + crossed)
