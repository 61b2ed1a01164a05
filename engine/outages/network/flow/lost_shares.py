"""The shares of load that are lost, by moment. Most are the same for many points and states, so each is kept once."""

import numpy as np

from engine.arrays import Array, Numbering
from engine.outages.network.flow.simplex import TOLERANCE


class LostShares:
    """Each distinct row has a number; 0 is no loss. Rows that differ by rounding alone are one."""

    def __init__(self, moments: int) -> None:
        self._rows, self._numbers = [np.zeros(moments)], Numbering([b""])

    def __getitem__(self, numbers: Array) -> Array:
        """By number and moment."""
        return np.array([self._rows[each] for each in numbers.tolist()]).reshape(len(numbers), len(self._rows[0]))

    def in_any(self, numbers: Array) -> Array:
        """By moment, whether any of some rows loses anything."""
        found = np.zeros(len(self._rows[0]), bool)
        for each in set(numbers.tolist()):
            found |= self._rows[each] > 0
        return found

    def numbers(self, shares: Array, moments: Array | None = None) -> Array:
        """Those of some rows, by row and moment. If some rising `moments` are given, they are 0 in all others."""
        found = np.zeros(len(shares), int)
        for place in np.flatnonzero(shares.max(axis=1) > TOLERANCE).tolist():
            lost = (shares[place] > TOLERANCE).nonzero()[0]
            found[place] = self._number(lost if moments is None else moments.take(lost), shares[place].take(lost))
        return found

    def _number(self, moments: Array, shares: Array) -> int:
        number = self._numbers.number(
            moments.astype(np.int32).tobytes() + (shares * 2.0**36 + 0.3).astype(np.int64).tobytes()
        )
        if number == len(self._rows):
            self._rows.append(np.zeros(len(self._rows[0])))
            self._rows[-1][moments] = shares
        return number

    def summed(self, one: Array, other: Array, factor: float = 1.0) -> Array:
        """The numbers of `factor` × the sums of pairs of rows."""
        if factor == 1 and not (one * other).any():
            return one + other
        count = len(self._rows)
        pairs, pair = np.unique(one * count + other, return_inverse=True)
        return self.numbers(factor * (self[pairs // count] + self[pairs % count]))[pair]

    def lost_kw(self, numbers: Array, load_kw: Array) -> Array:
        """By outcome and moment, from numbers by outcome and load, and kW by load and moment."""
        return np.array([(self[each[each > 0]] * load_kw[each > 0]).sum(axis=0) for each in numbers])
