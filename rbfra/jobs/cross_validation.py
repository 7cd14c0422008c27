"""Choosing ε and the smoothing by their leave-one-out error, over the flat range too."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rbfra.exceptions import AccuracyWarning, warn
from rbfra.jobs.trials import Trials

Score = Callable[[float], float | None]
# Once ε times the diameter is this small, the interpolant has all but reached its flat limit. On
# stretched nodes it changes again at each power of their aspect ratio, and we follow three.
_FLAT_ENOUGH = 0.02
_LEVEL = 0.05
# From a score this small, a rise is the data's own rounding, which flatter kernels magnify more.
_NEAR_ROUNDING = 1e-8
_ROUNDING = 1e-14
# Scores this close are a tie, which the larger smoothing wins.
_TIE = 1e-3
_MOST_SMOOTHING_STEPS = 26


class _Curve(dict[float, float]):
    """The scores found so far, by the value of one parameter."""

    def __init__(self, score: Score) -> None:
        self._score, self.cut_short = score, False

    def at(self, value: float) -> float | None:
        if value not in self:
            if (found := self._score(value)) is None:
                self.cut_short = True
                return None
            self[value] = found
        return self[value]

    @property
    def best(self) -> float:
        return min(self, key=self.__getitem__)

    def minima(self) -> list[float]:
        """The local ones, best first."""
        values = sorted(self)
        found = [
            v
            for at, v in enumerate(values)
            if self[v] <= min(map(self.__getitem__, values[max(at - 1, 0) : at + 2]))
        ]
        return sorted(found, key=self.__getitem__)

    def refine(self, value: float, resolution: float) -> None:
        """Bisect towards a local minimum, until its neighbours are within this factor, or level."""
        while True:
            values = sorted(self)
            around = values[max(values.index(value) - 1, 0) : values.index(value) + 2]
            ratios = [other / value for other in around]
            halfway = [value * r**0.5 for r in ratios if max(r, 1 / r) > resolution]
            level = max(map(self.__getitem__, around)) <= (1 + 10 * _TIE) * self[value]
            if level or not halfway or None in map(self.at, halfway):
                return
            value = min([value, *halfway], key=self.__getitem__)


def best_parameters(
    trials: Trials, epsilon: float | None, smooths: bool, repeats: bool
) -> tuple[float, float]:
    """ε, unless it is given, and the smoothing, which is 0 unless it is to be chosen.

    With `repeats` among the nodes there is no interpolant without smoothing.
    """
    if epsilon is not None:
        return epsilon, _best_smoothing(trials, epsilon, repeats)[1]
    if not smooths:
        return _best_epsilon(trials, trials.score), 0.0
    candidates = [_best_epsilon(trials, lambda value: float(trials.scan(value)[1].min()))]
    scores = trials.scan(candidates[0])[1]
    # Data that want less smoothing than double resolves may want a flatter kernel as well.
    if scores[0] < 2 * scores.min() and scores.min() < 1e-4 and not repeats:
        candidates.append(_best_epsilon(trials, trials.score))
    (_, smoothing), chosen = min(
        (_best_smoothing(trials, value, repeats), value) for value in candidates
    )
    return chosen, smoothing


def _best_epsilon(trials: Trials, score: Score) -> float:
    """Go from peaked to flat, in longer steps where the scores are poor, and refine the minima."""
    curve, epsilon, rises, level = _Curve(score), 2 / trials.spacing, 0, False
    span, previous = trials.diameter / trials.aspect**3, np.inf
    while (found := curve.at(epsilon)) is not None:
        least = min(curve.values())
        rises = rises + 1 if found > 2 * least else 0
        # Errors approach their flat limit like ε², so a small change leaves little to gain.
        level = epsilon * span < 2 and abs(found - previous) <= _LEVEL * found
        spent = least < _ROUNDING or (rises > 1 and least < _NEAR_ROUNDING)
        if level or spent or epsilon * span < _FLAT_ENOUGH * 2:
            break
        previous = found
        flatness = epsilon * trials.diameter
        epsilon /= 8 if rises > 2 or flatness < _FLAT_ENOUGH else 4 if flatness < 0.25 else 2
    _check(curve, trials)
    # Rough data can want a kernel that is narrower than the nodes' spacing.
    for _ in range(3):
        if curve.best == max(curve):
            curve.at(2 * curve.best)
    for value in curve.minima()[:2]:
        on_plateau = level and value == min(curve)
        if not on_plateau and _ROUNDING < curve[value] <= 2 * curve[curve.best]:
            curve.refine(value, 1.1 if curve[value] > _NEAR_ROUNDING else 1.5)
    return curve.best


def _check(curve: _Curve, trials: Trials) -> None:
    smaller = trials.remedies.smaller
    if min(curve.values(), default=np.inf) == np.inf:
        advice = trials.remedies.coincidence or f"Give `epsilon`, or use {smaller}."
        raise ValueError(
            f"epsilon='auto' finds the system too ill-conditioned for its size. {advice}"
        )
    if curve.cut_short and curve.best == min(curve):
        _warn_of_limit("epsilon", smaller)


def _warn_of_limit(name: str, smaller: str) -> None:
    warn(
        f"{name}='auto' reached its work limit while the cross-validation error was still "
        f"falling, so a smaller `{name}` may be better. With {smaller} it searches further.",
        AccuracyWarning,
    )


def _best_smoothing(trials: Trials, epsilon: float, repeats: bool) -> tuple[float, float]:
    """The score and the amount."""
    curve = _Curve(partial(trials.score, epsilon))
    amounts, scores = trials.scan(epsilon)
    curve.update(zip(amounts.tolist(), scores.tolist(), strict=True))
    if scores[0] < 3 * scores.min():
        unsmoothed = None if repeats else trials.score(epsilon, 0.0)
        if epsilon == 0:  # Any smoothing leaves just the polynomial.
            return min(
                (np.inf if unsmoothed is None else unsmoothed, 0.0), (float(scores[-1]), 1.0)
            )
        _descend(curve, unsmoothed, trials.remedies.smaller)
    # On nearly dependent nodes the score cannot see the rounding that a little smoothing tames.
    enough = curve[curve.best] * (1 + _TIE) + _ROUNDING
    amount = max(amount for amount, found in curve.items() if found <= enough)
    return curve[amount], amount


def _descend(curve: _Curve, unsmoothed: float | None, smaller: str) -> None:
    """Below what double resolves, flat kernels have further modes that the data may need."""
    resolved = amount = min(curve)
    found, limit = curve[amount], unsmoothed or np.nan
    for step in range(_MOST_SMOOTHING_STEPS):
        if abs(found / limit - 1) <= _TIE or not _ROUNDING < found <= 3 * min(curve.values()):
            break
        amount /= 10 ** (2 + step // 2)
        limit = unsmoothed or found
        if (deeper := curve.at(amount)) is None:
            if curve.best == min(curve):
                _warn_of_limit("smoothing", smaller)
            break
        found = deeper
    if min(curve) < curve.best < resolved:
        curve.refine(curve.best, 4)
