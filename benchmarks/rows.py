"""The two kinds of row in the tables. Each measures only when it is called."""

import statistics
from collections.abc import Callable
from typing import NamedTuple

Rate = Callable[[], float]  # one measurement, in samples per second


class Comparison(NamedTuple):
    rate: float
    other: float
    ratio: float


class Ratio(NamedTuple):
    what: str
    beside: str
    target: float  # the least ratio
    measure: Callable[[], Comparison]


class Figure(NamedTuple):
    what: str
    unit: str
    limit: float | None
    measure: Callable[[], float]


def compared(ours: Rate, *others: Rate, rounds: int) -> Comparison:
    """The ratio of medians, beside the fastest of `others`.

    They are measured in turn, so that a busy spell of the machine hits all alike.
    """
    results = [[rate() for rate in (ours, *others)] for _ in range(rounds)]
    rate, *rest = (statistics.median(column) for column in zip(*results, strict=True))
    return Comparison(rate, max(rest), rate / max(rest))


def paired(ours: Rate, other: Rate, pairs: int = 600) -> Comparison:
    """For costs that should be equal: the median ratio of short measurements side by side.

    Each goes first in half of the pairs. The machine's drift then cancels to about 1 %.
    """
    results = [(ours(), other()) if n % 2 else (other(), ours())[::-1] for n in range(pairs)]
    rate, beside = (statistics.median(column) for column in zip(*results, strict=True))
    return Comparison(rate, beside, statistics.median(a / b for a, b in results))
