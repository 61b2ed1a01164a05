"""Sums over the slots, for many kinds of hit under many masks, as matrix products."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Array, offsets, sums
from engine.case.demand.damage import ROUNDING, Damage
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.model import Model

_AT_ONCE = 2048  # pairs of a kind and a mask; bounds the memory
_DENSE = 25  # a full matrix product is about this much quicker for each element than one that picks


def damage_at(damage: Damage, hours: Array) -> Array:
    """`damage(hours)`, in money per kW and in the shape of `hours`.

    It makes a few passes for each knot among the durations, in place of a search for each duration.
    """
    if type(damage) is not Damage or not hours.size:
        return damage(hours)
    low, high = damage.piece(np.array([hours.min(), hours.max()]))
    if high - low > 4:
        return damage(hours)
    found, spare = damage.slopes[low] * hours, np.empty(hours.shape)
    found += damage.intercepts[low]
    for place in range(low + 1, high + 1):
        np.maximum(np.subtract(hours, damage.knots[place], out=spare), 0, out=spare)
        found += np.multiply(spare, damage.bends[place], out=spare)
        if damage.steps[place]:
            found += damage.steps[place] * (hours >= damage.knots[place] * ROUNDING)
    return found


@dataclass(frozen=True, eq=False)
class Summand:
    """For each kind and slot, `factor[kind] × weights[pair, slot]`, times `damage` at the slot's duration if given."""

    weights: Array  # by pair of profiles and slot
    factor: Array  # by kind
    damage: Damage | None = None
    stretch: float = 1.0  # on the durations that `damage` prices

    def total(self, model: Model, stretches: Array | None = None) -> Array:
        """The sum over all slots, by kind; or by further multiplier on the durations that `damage` prices and kind."""
        if self.damage is None:
            return self.factor * self.weights.sum(axis=1)[model.exposure.pairs[0]]
        hours = np.multiply.outer(1.0 if stretches is None else stretches, model.kind_duration_h * self.stretch)
        found = np.zeros(hours.shape)
        for pair, kinds in enumerate(model.exposure.kinds_by_profiles):
            low, high = model.pair_duration_range[pair]
            if low < high:
                order = model.pair_slot_order[pair]
                k_r, weights = model.pair_duration_shapes[pair].take(order), self.weights[pair].take(order)
                found[..., kinds] = self.damage.weighted(k_r, weights, hours[..., kinds])
            else:
                found[..., kinds] = self.damage(hours[..., kinds] * low) * self.weights[pair].sum()
        return found * self.factor

    def by_slot(self, model: Model, exposed: Array) -> Array:
        """The sum over the kinds, each weighted by `exposed`."""
        exposed = exposed * self.factor
        if self.damage is None:
            return sums(model.exposure.pairs[0], exposed, len(self.weights)) @ self.weights
        hours, found = model.kind_duration_h * self.stretch, np.zeros(SLOTS)
        for pair, kinds in enumerate(model.exposure.kinds_by_profiles):
            k_r = model.pair_duration_shapes[pair]
            found += self.weights[pair] * self.damage.weighted(hours[kinds], exposed[kinds], k_r)
        return found

    def lines(self, model: Model, kind: Array) -> tuple[Array, Array, Array]:
        """(lines by slot; two of their numbers and two coefficients for each of some kinds, which add up to it).

        Kinds whose durations stay on one straight piece of the damage function need no line of their own.
        """
        pair, factor, pairs = model.exposure.pairs[0][kind], self.factor[kind], len(self.weights)
        if self.damage is None:
            return self.weights, np.array([pair, pair]), np.array([factor, np.zeros(len(kind))])
        damage, hours, k_r = self.damage, model.kind_duration_h[kind] * self.stretch, model.pair_duration_shapes
        low, high = hours * model.pair_duration_range[pair].T
        piece, flat = damage.piece(low), low == high
        straight = (piece == damage.piece(high)) & (type(damage) is Damage) & ~flat
        line, bent = np.array([pair, pair + pairs]), np.flatnonzero(~straight & ~flat)
        level = np.where(flat, damage(low), np.where(straight, damage.intercepts[piece], 1.0))
        _, first, own = np.unique(model.kind_duration_group[kind[bent]], return_index=True, return_inverse=True)
        line[0, bent], first = 2 * pairs + own, bent[first]
        curved = np.empty((len(first), SLOTS))
        for start in range(0, len(first), 8):  # they rise in length, so that a few lines meet few knots
            some = first[start : start + 8]
            curved[start : start + 8] = self.weights[pair[some]] * damage_at(
                damage, hours[some, None] * k_r[pair[some]]
            )
        coefficients = np.array([level, straight * damage.slopes[piece] * hours]) * factor
        return np.vstack([self.weights, self.weights * k_r, curved]), line, coefficients


def _chunks(group: Array) -> Iterator[tuple[Array, Array, Array]]:
    """(some positions, the groups among them, the place of each position's group in those)."""
    order = np.argsort(group, kind="stable")
    for first in range(0, len(order), _AT_ONCE):
        chunk = order[first : first + _AT_ONCE]
        yield chunk, *np.unique(group[chunk], return_inverse=True)


def _entries(model: Model, summands: Sequence[Summand], kind: Array) -> tuple[Array, Array, Array, Array]:
    """(lines by slot; then for each use of one: summand × len(kind) + position, the line, its coefficient)."""
    kinds, which = np.unique(kind, return_inverse=True)
    tables, columns, count = [], [], 0
    for place, summand in enumerate(summands):
        table, line, coefficient = summand.lines(model, kinds)
        used = np.bincount(line[coefficient != 0], minlength=len(table)) > 0
        side, position = np.nonzero(coefficient[:, which])
        number = (count + np.cumsum(used) - 1)[line[side, which[position]]]
        columns.append((place * len(kind) + position, number, coefficient[side, which[position]]))
        tables.append(table[used])
        count += len(tables[-1])
    owner, line, coefficient = map(np.concatenate, zip(*columns, strict=True))
    return np.vstack(tables), owner, line, coefficient


def masked_sums(model: Model, summands: Sequence[Summand], kind: Array, mask: Array, masks: Array) -> Array:
    """Σ over slots of `masks[mask]` × the summand of `kind`: by summand, and by position in `kind` and `mask`."""
    found = np.zeros((len(summands), len(kind)))
    for chunk, used, place in _chunks(mask):
        table, owner, line, coefficient = _entries(model, summands, kind[chunk])
        weights, row, dots = masks[used].astype(float), place[owner % len(chunk)], np.empty(len(line))
        common = np.bincount(line, minlength=len(table)) * _DENSE >= len(used)
        dense, rare = common[line], np.flatnonzero(~common[line])
        dots[dense] = (weights @ table[common].T)[row[dense], (np.cumsum(common) - 1)[line[dense]]]
        for first in range(0, len(rare), 32):
            some = rare[first : first + 32]
            dots[some] = np.einsum("ij,ij->i", weights[row[some]], table[line[some]])
        found[:, chunk] = sums(owner, dots * coefficient, len(summands) * len(chunk)).reshape(len(summands), -1)
    return found


def sums_by_level(
    model: Model, summands: Sequence[Summand], kind: Array, mask: Array, first_level: Array, levels: int
) -> Array:
    """As `masked_sums`, with a last axis of levels. `first_level` is by mask and slot: the first at which it counts."""
    found = np.zeros((len(summands), len(kind), levels))
    for chunk, used, place in _chunks(mask):
        table, owner, line, coefficient = _entries(model, summands, kind[chunk])
        pairs, pair = np.unique(place[owner % len(chunk)] * len(table) + line, return_inverse=True)
        row, own = np.divmod(pairs, len(table))
        dots, edges = np.empty((len(pairs), levels)), offsets(row, len(used)).tolist()
        for each, (start, stop) in enumerate(pairwise(edges)):
            first = first_level[used[each]]
            dots[start:stop] = table[own[start:stop]] @ (first[:, None] <= np.arange(levels))
        spread = csr_array((coefficient, (owner, pair)), shape=(len(summands) * len(chunk), len(pairs)))
        found[:, chunk] = (spread @ dots).reshape(len(summands), len(chunk), levels)
    return found


def sums_by_group(
    model: Model, summands: Sequence[Summand], exposed: Array, kind: Array, group: Array
) -> Iterator[tuple[Array, Array]]:
    """(some groups, Σ `exposed` × the summand of `kind` by those groups and slot). A group may come in two pieces.

    `exposed` is by summand and by position in `kind` and `group`.
    """
    for chunk, used, place in _chunks(group):
        table, owner, line, coefficient = _entries(model, summands, kind[chunk])
        values, row = coefficient * exposed[:, chunk].ravel()[owner], place[owner % len(chunk)]
        if len(used) * len(table) <= _DENSE * len(line):
            yield used, sums(row * len(table) + line, values, len(used) * len(table)).reshape(len(used), -1) @ table
        else:
            yield used, csr_array((values, (row, line)), shape=(len(used), len(table))) @ table
