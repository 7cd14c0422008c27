"""A partition of unity's values or derivatives, with more precision where its patches cancel."""

from dataclasses import dataclass

import numpy as np

from rbfra._types import Array
from rbfra.jobs.cover import Cover
from rbfra.jobs.patches import Patches, nearby_pieces
from rbfra.jobs.precise_blend import precise_blend
from rbfra.jobs.query import Query
from rbfra.jobs.shares import Leibniz, jets
from rbfra.jobs.tally import Tally
from rbfra.methods.method import Cause

# Of summing the weights, dividing by the sum, and summing the patches.
_BLEND_ROUNDING = 2.0**-49
# About how far a patch's errors grow in each derivative, times its radius.
_STEEPNESS = 12


@dataclass(frozen=True, eq=False)
class Blend:
    patches: Patches
    cover: Cover

    def fill(self, values: Array, query: Query) -> Tally:
        rule = Leibniz(query.operators, query.points.shape[1], self.cover.unit)
        # A patch is judged against its own values, which can exceed the blend's.
        share = self._likely_share() ** rule.order if rule.order else 1
        local = query.tightened(query.tol / 4 * share)
        tally, peaks = self._blend(values, local, rule)
        if (missed := _cancelled(tally, values, query.tol)).any():
            share = np.nanmin((np.abs(values).max(axis=(1, 2)) / peaks)[missed])
            tighter = query.tightened(query.tol / 4 * share)
            if tighter.tol < local.tol and query.tol * share > 2.0**-53:
                tally, _ = self._blend(values, tighter, rule)
                missed = _cancelled(tally, values, query.tol)
        for at in np.flatnonzero(missed).tolist():
            floors = np.exp2(tally.yardsticks(np.zeros(values.shape[3])))
            found = precise_blend(self.patches, self.cover, query, at, rule, floors)
            # Just above a tiny ε, values can seem settled. The first blend was checked for that.
            allowed = (query.tol + 1e-13) * peaks[at] + floors
            if found is None or (np.abs(found.values - values[at]) > allowed).any():
                tally.causes[at] = Cause.WORK
                continue
            values[at] = found.values
            tally.overrule(at, found.error, found.digits)
            if found.error > query.tol:
                tally.causes[at] = Cause.UNDERFLOW
        return tally

    def _likely_share(self) -> float:
        """A guess at a derivative's size over what the weights' slopes make of the values."""
        members, data = self.cover.members, self.patches.data / 2
        slopes = np.abs(data[members[:, -1]] - data[members[:, 0]]) / self.cover.radii[:, None]
        shares = slopes.max(axis=0) / np.abs(data).max(axis=0) * self.cover.radii.min() / _STEEPNESS
        return float(np.nanmin(shares, initial=1))

    def _blend(self, values: Array, query: Query, rule: Leibniz) -> tuple[Tally, Array]:
        """Fill `values`. Also returns the largest sizes of its terms (E, columns)."""
        tally, gain = Tally(len(values), values.shape[3]), 0.0
        peaks, rounding = np.zeros((2, len(values), values.shape[3]))
        for piece in nearby_pieces(query.points):
            pairs = self.cover.pairs(query.points[piece])
            asked = query._replace(
                points=query.points[piece[pairs.at]], operators=tuple(rule.parts)
            )
            local = self.patches.evaluate(self.cover.members, pairs.owners, asked, tally)
            peaks = np.maximum(peaks, np.abs(local).max(axis=(1, 2)))
            found, units = jets(pairs, rule.order), self.cover.units(pairs.owners, rule.orders)
            weights, shares = found.derivatives[0][:, None, None], rule.shares(found)
            errors = rule.share_errors(found) + _BLEND_ROUNDING * np.abs(shares).max(axis=1)
            gain = max(gain, pairs.totals((np.abs(shares) * units[:, None]).sum(axis=2)).max())
            for index, parts in enumerate(local * units[:, :, None]):
                # The shares' totals are known, so their errors act only on differences.
                mean = pairs.totals(weights * parts)
                differences = parts - mean[pairs.at]
                blend = rule.totals @ mean + pairs.totals(shares @ differences)
                values[index, piece] = stored = np.ldexp(blend, rule.magnitude)
                slips = pairs.totals((errors[:, :, None] * np.abs(differences)).sum(axis=1))
                slips += 2.0**-51 * (np.abs(rule.totals) @ np.abs(mean)).max(axis=1)
                slips += np.abs(np.ldexp(stored, -rule.magnitude) - blend).max(axis=1)
                rounding[index] = np.maximum(rounding[index], slips.max(axis=0))
        tally.add_blending(rounding, gain, rule.magnitude)
        return tally, np.ldexp(gain * peaks, rule.magnitude)


def _cancelled(tally: Tally, values: Array, tol: float) -> Array:
    """For each ε, whether the blend misses `tol` although all its patches met theirs."""
    sizes = np.maximum(values.max(axis=(1, 2)), -values.min(axis=(1, 2)))
    return (tally.errors(sizes) > tol) & (tally.causes == Cause.NONE)
