"""A partition of unity's values or derivatives, with more digits where its patches cancel.

A derivative of the blend s = Σ wⱼsⱼ, or its value near a root, can be far smaller than the patches
sⱼ. They are then held to a tighter tolerance. If even their rounding to double is too much, each is
carried as a sum of several doubles, called words.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic import precision, to_multiprecision
from rbfra.drivers.cover import Cover, Leibniz, Pairs, jets
from rbfra.drivers.evaluation import ErrorAccumulator, Query
from rbfra.drivers.patches import Patches, nearby_pieces
from rbfra.methods.method import Cause

# Of summing the weights, dividing by the sum, and summing the patches.
_BLEND_ROUNDING = 2.0**-49
# About how far a patch's errors grow in each derivative, times its radius. It only steers.
_STEEPNESS = 12
# A further word gains at least eleven digits. With four, any result that does not count as zero has
# fifteen. The weights are then in gmpy2, which costs less than a word does.
_WORD_TOL, _MOST_WORDS, _WEIGHT_DIGITS = 1e-11, 4, 70


@dataclass(frozen=True, eq=False)
class Blend:
    patches: Patches
    cover: Cover

    def fill(self, values: Array, query: Query) -> ErrorAccumulator:
        rule = Leibniz(query.operators, query.points.shape[1], self.cover.unit)
        # A patch is judged against its own values, which can exceed the blend's.
        share = self._likely_share() ** rule.order if rule.order else 1
        local = query.tightened(query.tol / 4 * share)
        accumulator, peaks = self._blend(values, local, rule)
        if (missed := _cancelled(accumulator, values, query.tol)).any():
            share = np.nanmin((np.abs(values).max(axis=(1, 2)) / peaks)[missed])
            tighter = query.tightened(query.tol / 4 * share)
            if tighter.tol < local.tol and query.tol * share > 2.0**-53:
                accumulator, _ = self._blend(values, tighter, rule)
                missed = _cancelled(accumulator, values, query.tol)

        for at in np.flatnonzero(missed).tolist():
            one = query._replace(epsilons=query.epsilons[at : at + 1])
            # Past the work limit more words give no value, and the first blend stands.
            with suppress(ValueError):
                precise, again = self._in_words(values[:1].shape, one, rule)
                values[at] = precise[0]
                accumulator.overrule(at, again, _errors(again, precise)[0])
        return accumulator

    def _in_words(
        self, shape: tuple[int, ...], query: Query, rule: Leibniz
    ) -> tuple[Array, ErrorAccumulator]:
        values = np.empty(shape)
        for words in 2, _MOST_WORDS:
            accumulator, _ = self._blend(values, query.tightened(_WORD_TOL), rule, words)
            if not _cancelled(accumulator, values, query.tol)[0]:
                break
        else:  # Only the storing of a subnormal result is left to lose digits.
            accumulator.causes[0] = Cause.UNDERFLOW
        return values, accumulator

    def _likely_share(self) -> float:
        """A guess at a derivative's size over what the weights' slopes make of the values."""
        node_index, data, radii = self.cover.node_index, self.patches.data / 2, self.cover.radii
        slopes = np.abs(data[node_index[:, -1]] - data[node_index[:, 0]]) / radii[:, None]
        shares = slopes.max(axis=0) / np.abs(data).max(axis=0) * radii.min() / _STEEPNESS
        return float(np.nanmin(shares, initial=1))

    def _blend(
        self, values: Array, query: Query, rule: Leibniz, words: int = 1
    ) -> tuple[ErrorAccumulator, Array]:
        """Fill `values`. Also returns the largest sizes of its terms (E, columns)."""
        shape, gain = (len(values), values.shape[3]), 0.0
        accumulator, (peaks, rounding) = ErrorAccumulator(*shape), np.zeros((2, *shape))
        for piece in nearby_pieces(query.points):
            pairs, local = self.cover.pairs(query.points[piece]), list[Array]()
            asked = query._replace(
                points=query.points[piece[pairs.at]], operators=tuple(rule.parts)
            )
            for word in range(1, words + 1):
                # Each word corrects those before it, so only the last one's error counts.
                errors = accumulator if word == words else ErrorAccumulator(*shape)
                local.append(
                    self.patches.evaluate(self.cover.node_index, pairs.owners, asked, errors, local)
                )
            peaks = np.maximum(peaks, np.abs(local[0]).max(axis=(1, 2)))
            found, units = jets(pairs, rule.order), self.cover.units(pairs.owners, rule.orders)
            weights, factors = found.derivatives[0][:, None, None], rule.leibniz_coefficients(found)
            doubts = rule.coefficient_errors(found) + _BLEND_ROUNDING * np.abs(factors).max(axis=1)
            gain = max(gain, pairs.totals((np.abs(factors) * units[:, None]).sum(axis=2)).max())
            for index, parts in enumerate(np.stack(local, axis=1) * units[:, :, None]):
                # The factors' totals are known, so their errors act only on differences.
                mean = pairs.totals(weights * parts[0])
                differences = parts[0] - mean[pairs.at] + parts[1:].sum(axis=0)
                blend = rule.totals @ mean + pairs.totals(factors @ differences)
                slips = pairs.totals((doubts[:, :, None] * np.abs(differences)).sum(axis=1))
                slips += 2.0**-51 * (np.abs(rule.totals) @ np.abs(mean)).max(axis=1)
                if words > 1:
                    blend = self._in_gmpy2(query.points[piece], pairs, parts, rule)
                    slips = 2.0**-53 * np.abs(blend).max(axis=1)
                values[index, piece] = stored = np.ldexp(blend, rule.magnitude)
                slips += np.abs(np.ldexp(stored, -rule.magnitude) - blend).max(axis=1)
                rounding[index] = np.maximum(rounding[index], slips.max(axis=0))
        accumulator.add_blending(rounding, gain, rule.magnitude)
        # Patches in range can have a blend that is not, and no further digits mend that.
        overflows = ~np.isfinite(values).all(axis=(1, 2, 3)) & np.isfinite(peaks).all(axis=1)
        accumulator.causes[overflows] = Cause.OVERFLOW
        return accumulator, np.ldexp(gain * peaks, rule.magnitude)

    def _in_gmpy2(self, points: Array, pairs: Pairs, words: Array, rule: Leibniz) -> Array:
        with precision(_WEIGHT_DIGITS):
            found = jets(self.cover.precise_pairs(points, pairs), rule.order)
            terms = rule.leibniz_coefficients(found) @ to_multiprecision(words).sum(axis=0)
            return pairs.totals(terms).astype(float)


def _errors(accumulator: ErrorAccumulator, values: Array) -> Array:
    return accumulator.errors(np.maximum(values.max(axis=(1, 2)), -values.min(axis=(1, 2))))


def _cancelled(accumulator: ErrorAccumulator, values: Array, tol: float) -> Array:
    """For each ε, whether the blend misses `tol` although all its patches met theirs."""
    return (_errors(accumulator, values) > tol) & (accumulator.causes == Cause.NONE)
