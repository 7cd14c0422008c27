"""Compare one table with its reference, column by column."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workflow.core.schema import Close, Envelope, Exact, Ranked, Rows, Schema

# A point is held against the largest reference value this many places to either side.
NEIGHBOURS = 2
# An error above this on a noisy curve can mean a matrix that is singular on another machine.
NEARLY_SINGULAR = 1e-7


def differences(fresh: pd.DataFrame, reference: pd.DataFrame, schema: Schema) -> Iterator[str]:
    """One line for each row or curve that moved further than its column's policy allows."""
    if changed := sorted(set(fresh.columns) ^ set(reference.columns)):
        yield f"columns {changed} are in only one of the two tables"
        return
    fresh, reference = _indexed(fresh, schema), _indexed(reference, schema)
    for key in reference.index.difference(fresh.index):
        yield f"row {key} is missing"
    for key in fresh.index.difference(reference.index):
        yield f"row {key} has no reference"
    shared = reference.index.intersection(fresh.index)
    fresh, reference = fresh.loc[shared], reference.loc[shared]

    for name, policy in schema.values.items():
        kept = ~(_selected(fresh, policy.skip) | _selected(reference, policy.skip))
        new, old = fresh.loc[kept, name], reference.loc[kept, name]
        if isinstance(policy, Envelope):
            if (new.dropna() == 0).all() and (new[old > 0] == 0).any():
                yield f"{name} is zero in every row"
            for curve in _curves(reference[kept], schema, policy):
                yield from _departures(new[curve.index], old[curve.index], curve, policy)
        elif isinstance(policy, Ranked):
            places = {step: place for place, step in enumerate(policy.steps)}
            loose = (_selected(fresh, policy.loose) | _selected(reference, policy.loose))[kept]
            now, before = (column.map(places).astype(float) for column in (new, old))
            excused = loose & ((now - before).abs() == 1)
            yield from _moved(new, old, (new != old) & ~excused)
        elif isinstance(policy, Close):
            rtol = np.where(
                _selected(reference, policy.loose)[kept], policy.loose_rtol, policy.rtol
            )
            close = np.isclose(new, old, rtol, policy.atol, equal_nan=True)
            yield from _moved(new, old, ~close)
        elif isinstance(policy, Exact):
            yield from _moved(new, old, (new != old) & ~(new.isna() & old.isna()))


def _indexed(frame: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Index rows by their keys as text, short of the last bits of a float, which may differ."""

    def label(name: str, value: object) -> str:
        return f"{name}={value:.10g}" if schema.keys[name] is float else f"{name}={value}"

    rows = frame[list(schema.keys)].to_numpy(dtype=object)
    return frame.set_axis([f"({', '.join(map(label, schema.keys, row))})" for row in rows])


def _selected(frame: pd.DataFrame, rows: Rows) -> pd.Series:
    selected = pd.Series(False, index=frame.index)
    for name, values in rows.items():
        selected |= frame[name].isin(values)
    return selected


def _curves(frame: pd.DataFrame, schema: Schema, policy: Envelope) -> list[pd.DataFrame]:
    ordered = frame.sort_values(policy.along) if policy.along else frame
    others = [key for key in schema.keys if key != policy.along]
    return [curve for _, curve in ordered.groupby(others)] if others else [ordered]


def _departures(
    new: pd.Series, old: pd.Series, curve: pd.DataFrame, policy: Envelope
) -> Iterator[str]:
    erratic = bool(_selected(curve, policy.erratic).any())
    noisy = erratic or bool(_selected(curve, policy.noisy).any())
    limit = policy.spike**2 if erratic else policy.spike if noisy else policy.factor
    meaningful = old <= policy.ceiling
    finite = np.isfinite(new)
    # Noise can land on an exactly singular matrix here and there, but not everywhere.
    excused = (old > NEARLY_SINGULAR) & (noisy and finite[meaningful].mean() >= 0.5)
    yield from _moved(new, old, meaningful & ~finite & ~excused)

    hopeless = new[~meaningful].fillna(np.inf)
    if hopeless.median() * max(limit, policy.spike) <= policy.ceiling:
        yield (
            f"{new.name} is {hopeless.median():.3g} where the reference was above "
            f"{policy.ceiling:g} (median of {len(hopeless)} rows, such as {hopeless.idxmin()})"
        )

    floored = old.clip(lower=policy.floor)
    judged = meaningful & finite & ((new > policy.floor) | (old > policy.floor))
    if not judged.any():
        return
    ratios = (new.clip(lower=policy.floor) / floored)[judged]
    # In the logarithm, so that of an even number of rows, a rise and a fall weigh the same.
    typical = np.exp(np.log(ratios).median())
    if max(typical, 1 / typical) >= limit:
        worst = ratios.idxmax() if typical > 1 else ratios.idxmin()
        yield (
            f"{new.name} is {typical:.3g} times its reference (median of {len(ratios)} rows); "
            f"at worst, row {worst}: {old[worst]:.6g} -> {new[worst]:.6g}"
        )
    elif not noisy:
        nearby = floored.rolling(2 * NEIGHBOURS + 1, center=True, min_periods=1).max()
        yield from _moved(new, old, judged & (new > policy.spike * nearby))


def _moved(new: pd.Series, old: pd.Series, rows: pd.Series | np.ndarray) -> Iterator[str]:
    for key in new.index[np.asarray(rows, dtype=bool)]:
        yield f"row {key}: {new.name} {old[key]} -> {new[key]}"
