"""Antenna arrays: what turns independent fading into that of correlated pairs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..support.arrays import Reals, Samples
from ..support.checks import read_only
from .antenna_correlation import AntennaCorrelation, correlation_matrix

# The static channel of 3GPP TS 38.101-4 B.1, by tx x rx, in quarter turns. Rows are rx antennas.
_LINES_OF_SIGHT = {
    (2, 2): "01 03",
    (4, 1): "0011",
    (4, 2): "0011 0033",
    (8, 2): "00001111 00003333",
    (2, 4): "01 03 01 03",
    (4, 4): "0011 0033 0213 0231",
    (8, 4): "00001111 00003333 00221133 00223311",
}


@dataclass(frozen=True)
class Antennas:
    tx: int = 1
    rx: int = 1
    correlation: AntennaCorrelation = "low"

    def __post_init__(self) -> None:
        _mixing(self)  # refuses a correlation that does not fit the counts

    @property
    def pairs(self) -> int:
        return self.tx * self.rx

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one path's gains."""
        return (self.rx, self.tx) if self.pairs > 1 else ()

    @property
    def matrix(self) -> Reals:
        """R, with the receive index running fastest."""
        return correlation_matrix(self.correlation, self.tx, self.rx)

    @property
    def line_of_sight(self) -> Samples:
        """[rx, tx], all of size 1: the standard's matrix, or else the corner of a DFT matrix."""
        return _line_of_sight(self.tx, self.rx)

    @property
    def mixing(self) -> Samples | None:
        """[pair, pair], which correlates a row of independent pairs; None if they stay so."""
        return _mixing(self)

    def correlated(self, independent: Samples) -> Samples:
        """From [row, paths x pairs] to [row, path], or [row, path, rx, tx] for an array."""
        mixing, rows = self.mixing, len(independent)
        if mixing is not None:
            independent = independent.reshape(rows, -1, self.pairs) @ mixing
        return independent.reshape(rows, -1, *self.shape)


def scale_paths(gains: Samples, factors: Reals) -> None:
    """Multiplies every antenna pair of gains[row, path] by factors[row, path], in place."""
    np.multiply(gains.T, factors.T, out=gains.T, casting="same_kind")


@lru_cache(32)
def _mixing(antennas: Antennas) -> Samples | None:
    """The Hermitian root of R, which is unique; None if the pairs are independent."""
    matrix = antennas.matrix
    if np.array_equal(matrix, np.eye(antennas.pairs)):
        return None
    values, vectors = np.linalg.eigh(matrix)
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.conj().T
    rx_then_tx = np.arange(antennas.pairs).reshape(antennas.tx, antennas.rx).T.ravel()
    return read_only(np.ascontiguousarray(root[rx_then_tx].T, np.complex64))


@lru_cache(64)
def _line_of_sight(tx: int, rx: int) -> Samples:
    if rows := _LINES_OF_SIGHT.get((tx, rx)):
        return read_only(np.array([[1j ** int(turn) for turn in row] for row in rows.split()]))
    return read_only(np.exp(-2j * np.pi * np.outer(np.arange(rx), np.arange(tx)) / max(tx, rx)))
