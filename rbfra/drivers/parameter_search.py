"""The searches for ε and the smoothing.

The smoothing, and ε with it, is the most likely that double precision resolves. Cross-validation in
higher precision takes over where the data ask for less than that, and chooses ε alone.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from rbfra.drivers.cross_validation import CrossValidation
from rbfra.drivers.likelihood import Likelihood, Sample, Scan
from rbfra.exceptions import AccuracyWarning, warn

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
# Data that are missed by over this part of their spread are noisy or rough. Less smoothing than
# double resolves cannot help them, as long as ε is free to move.
_CLEAN = 1e-3
# On such data a search ends after so many steps that do not lower the score by this factor.
_PATIENCE, _PROGRESS = 2, 0.99
_MOST_SMOOTHING_STEPS = 26
# The radii of the groups, in typical gaps. The first chooses ε.
_RADII = 1, 1 / 4, 1 / 16
# The largest ε, times the typical gap. A kernel that decays must reach across that gap, or the fit
# is a constant with a spike at each node. The multiquadric tends to a cone, which does no harm.
_MOST_PEAKED, _MOST_CONICAL = 1, 16
# Twice the log-likelihood that two parameters must gain, by Akaike's criterion.
_AKAIKE = 4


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


def best_epsilon(validation: CrossValidation) -> float:
    """For the smoothing that was given, if any."""
    score, epsilon = _best_epsilon(validation)
    if validation.of_mean:
        _check_explains(score / validation.of_mean, validation.held, " Try smoothing='auto'.")
    return epsilon


def best_smoothing(
    sample: Sample, validation: CrossValidation, epsilon: float | None, repeats: bool
) -> tuple[float, float]:
    """ε, unless it is given, and the amount of smoothing.

    Nodes that are closer than the typical gap often share their errors, and then look free of
    noise. So ε is the most likely one for the means over groups of that radius. The fit also sees
    the differences within the groups, so it takes the most smoothing that any grouping asks for.
    With `repeats` among the nodes there is no interpolant without smoothing.
    """
    radii = [*(sample.gap * part for part in _RADII), None]
    by_size = {(found := Likelihood(sample, radius)).modes: found for radius in radii}
    levels = [level for modes, level in by_size.items() if modes]
    if not levels:
        raise ValueError(
            f"smoothing='auto' needs more nodes than the polynomial of `degree` "
            f"{sample.blocks[0].problem.degree} has terms. Give a number, or lower `degree`."
        )

    if epsilon is None:
        chosen, amount = _likeliest_pair(levels[0], sample)
    else:
        chosen, amount = epsilon, 0.0
    others = levels[epsilon is None :]
    amount = max([amount, *(level.scan(chosen).likeliest()[1] for level in others)])
    miss, finest = levels[0].scan(chosen).miss(amount), levels[-1]
    # A given ε can be so flat that even noisy data need less smoothing than double resolves.
    deeper = (epsilon is not None or miss <= _CLEAN) and _may_want_less(finest.scan(chosen), amount)
    if chosen == 0 or (deeper and validation.beyond_double):
        starts = {chosen: amount}
        # Such data may want a flatter kernel as well.
        if epsilon is None and not repeats:
            flatter = _best_epsilon(validation)[1]
            starts.setdefault(flatter, finest.scan(flatter).likeliest()[1])
        (score, amount), chosen = min(
            (_below_double(validation, value, start, finest.scan(value), repeats), value)
            for value, start in starts.items()
        )
        miss = min(miss, score / (validation.of_mean or 1))
    _check_explains(miss, levels[0].groups, "" if epsilon is None else " Try epsilon='auto'.")
    return chosen, amount


def _likeliest_pair(likelihood: Likelihood, sample: Sample) -> tuple[float, float]:
    """ε and the amount. Each scale in the data can give a minimum, so every octave is tried."""
    problems = [block.problem for block in sample.blocks]
    diameter = max(np.ldexp(problem.diameter, problem.exponent).item() for problem in problems)
    tried = [(_MOST_CONICAL if problems[0].kernel.sign < 0 else _MOST_PEAKED) / sample.gap]
    while tried[-1] * diameter > 2 * _FLAT_ENOUGH:
        tried.append(tried[-1] / 2)

    def best() -> tuple[float, float]:
        least_miss = min(likelihood.scan(value).misses.min() for value in tried)
        found = {value: likelihood.scan(value).likeliest(least_miss) for value in tried}
        # Of kernels that are as good, the least flat is the cheapest to solve with.
        enough = min(found.values())[0] + 0.1
        return max((value, amount) for value, (at, amount) in found.items() if at <= enough)

    for factor in 2**0.5, 2**0.25:
        center = best()[0]
        tried += [center / factor, min(center * factor, tried[0])]
    return best()


def _may_want_less(scan: Scan, amount: float) -> bool:
    """Whether the least amount that double resolves predicts nearly as well as this one."""
    return bool(scan.misses[0] <= 3 * scan.miss(amount))


def _check_explains(miss: float, count: int, remedy: str) -> None:
    """`miss` is the fit's error at `count` held-out values, over that of the mean."""
    if miss**2 > np.exp(-_AKAIKE / count):
        warn(
            "The automatic fit predicts held-out data no better than their mean does, or hardly: "
            f"its error is {miss:.2f} times the mean's. The data may be noise at this spacing, or "
            f"the axes may need scaling.{remedy}",
            AccuracyWarning,
        )


def _try_peaked(curve: _Curve) -> None:
    """Rough data can want a kernel that is narrower than the nodes' spacing."""
    for _ in range(3):
        if curve.best == max(curve):
            curve.at(2 * curve.best)


def _largest_of_best(scores: dict[float, float]) -> tuple[float, float]:
    """The score, and the largest value that ties with the best."""
    enough = min(scores.values()) * (1 + _TIE) + _ROUNDING
    value = max(value for value, found in scores.items() if found <= enough)
    return scores[value], value


def _best_epsilon(validation: CrossValidation) -> tuple[float, float]:
    """The score and ε. Go from peaked to flat, in longer steps where the scores are poor."""
    curve, epsilon, rises, level = _Curve(validation.score), 2 / validation.spacing, 0, False
    span, previous = validation.diameter / validation.aspect**3, np.inf
    while (found := curve.at(epsilon)) is not None:
        least = min(curve.values())
        rises = rises + 1 if found > 2 * least else 0
        # Errors approach their flat limit like ε², so a small change leaves little to gain.
        level = epsilon * span < 2 and abs(found - previous) <= _LEVEL * found
        spent = least < _ROUNDING or (rises > 1 and least < _NEAR_ROUNDING)
        if level or spent or epsilon * span < _FLAT_ENOUGH * 2:
            break
        previous = found
        flatness = epsilon * validation.diameter
        epsilon /= 8 if rises > 2 or flatness < _FLAT_ENOUGH else 4 if flatness < 0.25 else 2
    _check(curve, validation)
    _try_peaked(curve)
    for value in curve.minima()[:2]:
        on_plateau = level and value == min(curve)
        if not on_plateau and _ROUNDING < curve[value] <= 2 * curve[curve.best]:
            curve.refine(value, 1.1 if curve[value] > _NEAR_ROUNDING else 1.5)
    return curve[curve.best], curve.best


def _check(curve: _Curve, validation: CrossValidation) -> None:
    smaller = validation.advice.smaller
    if min(curve.values(), default=np.inf) == np.inf:
        remedy = validation.advice.coincidence or f"Give `epsilon`, or use {smaller}."
        raise ValueError(
            f"epsilon='auto' finds the system too ill-conditioned for its size. {remedy}"
        )
    if curve.cut_short and curve.best == min(curve):
        _warn_of_limit("epsilon", smaller)


def _warn_of_limit(name: str, smaller: str) -> None:
    warn(
        f"{name}='auto' reached its work limit while the cross-validation error was still "
        f"falling, so a smaller `{name}` may be better. With {smaller} it searches further.",
        AccuracyWarning,
    )


def _below_double(
    validation: CrossValidation, epsilon: float, likeliest: float, scan: Scan, repeats: bool
) -> tuple[float, float]:
    """The score and the amount: the `likeliest`, unless one below the scan's predicts better."""
    curve = _Curve(partial(validation.score, epsilon))
    if epsilon == 0:  # Any smoothing leaves just the polynomial.
        scores = {0.0: None if repeats else curve.at(0.0), 1.0: curve.at(1.0)}
        return min((np.inf if s is None else s, amount) for amount, s in scores.items())
    if (first := curve.at(likeliest)) is None:
        return np.inf, likeliest
    resolved = float(scan.amounts[0])
    if _may_want_less(scan, likeliest) and curve.at(resolved) is not None:
        clean = min(curve.values()) <= _CLEAN * validation.of_mean
        unsmoothed = validation.score(epsilon, 0.0) if clean and not repeats else None
        _descend(curve, unsmoothed, validation)
    # On nearly dependent nodes the score cannot see the rounding that a little smoothing tames.
    score, amount = _largest_of_best(curve)
    return (score, amount) if amount < resolved else (first, likeliest)


def _descend(curve: _Curve, unsmoothed: float | None, validation: CrossValidation) -> None:
    """Below what double resolves, flat kernels have further modes that the data may need."""
    resolved = amount = min(curve)
    found, limit, idle = curve[amount], unsmoothed or np.nan, 0
    # On stretched nodes, the modes along the short axis come later.
    patience = _PATIENCE - round(2 * np.log10(validation.aspect))
    for step in range(_MOST_SMOOTHING_STEPS):
        if abs(found / limit - 1) <= _TIE or not _ROUNDING < found <= 3 * min(curve.values()):
            break
        if idle > patience and found > _CLEAN * validation.of_mean:
            break
        amount /= 10 ** (2 + step // 2)
        limit, least = unsmoothed or found, min(curve.values())
        if (deeper := curve.at(amount)) is None:
            if curve.best == min(curve):
                _warn_of_limit("smoothing", validation.advice.smaller)
            break
        found, idle = deeper, idle + 1 if deeper >= _PROGRESS * least else 0
    if min(curve) < curve.best < resolved:
        curve.refine(curve.best, 4)
