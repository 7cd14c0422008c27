"""Where the printed algorithm fails as N grows, why, and what to do about it."""

import numpy as np
import pandas as pd

from workflow.core.failures import bands, share
from workflow.core.paper import FOUR_DIGITS, PAPER_LIMITS, fills_a_space
from workflow.toolkit.curves import within_limits
from workflow.toolkit.labels import KERNEL_LABELS, TASK_LABELS

_REMEDIES = {
    "printed": "None: K = 64, n = 16, the paper's radius",
    "more_samples": "Twice the samples: `RA(128)`",
    "higher_degree": "Twice the denominator's degree: `RA(denominator_degree=32)`",
    "half_radius": "Half the radius: `RA(radius=R/2)`",
    "double_double": "Samples with 32 digits: `RA(digits=32)`",
    "half_radius_double_double": "Both of the last two",
    "auto": 'The library\'s default, `method="auto"`',
}


def _shares(inside: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for dimension in PAPER_LIMITS:
        for task, label in TASK_LABELS.items():
            part = inside[(inside["dimension"] == dimension) & (inside["task"] == task)]
            kept = part["error"] <= FOUR_DIGITS
            by_size = kept.groupby(part["nodes"]).mean()
            failing = by_size.index[by_size <= 0.5]
            rows.append(
                {"Dimension": dimension, "Task": label}
                | {
                    short: kept[part["kernel"] == name].mean()
                    for name, short in KERNEL_LABELS.items()
                }
                | {"Fails at N": bands(failing) if len(failing) else None}
            )
    return pd.DataFrame(rows)


def page_limit_on_n(node_limit: pd.DataFrame, remedies: pd.DataFrame) -> dict[str, object]:
    inside = within_limits(node_limit)
    tried = pd.DataFrame(
        {
            "Remedy": label,
            "Keeps four digits in": f"{(remedies[name] <= FOUR_DIGITS).sum()} of {len(remedies)}",
            "Largest error": remedies[name].max(),
        }
        for name, label in _REMEDIES.items()
    )
    known = inside.dropna(subset="pole_factor")
    # A fit that has missed the poles altogether is wrong by about the size of f.
    ratios = known["error"] / (known["misfit"] * known["pole_factor"]).clip(upper=1)
    rough = inside.query("dimension == 3 and task == 'rough'")
    filled = np.array([fills_a_space(size, 3) for size in rough["nodes"]])
    failed = remedies[remedies["printed"] > FOUR_DIGITS]
    return {
        "node_limit": node_limit,
        "shares": _shares(inside),
        "predicted": len(known),
        "ratios": ratios.quantile([0.05, 0.5, 0.95]),
        "factor_at_dimensions": rough["pole_factor"][filled].median(),
        "factor_elsewhere": rough["pole_factor"][~filled].median(),
        "failures": len(failed),
        "failures_seen": share(int((failed["disagreement"] > FOUR_DIGITS).sum()), len(failed)),
        "shuffled_over_true": (failed["disagreement"] / failed["printed"]).median(),
        "remedies": tried,
    }
