"""The page on measured data."""

from typing import get_args

import pandas as pd

from workflow.extras.measured_data.settings import Clustered
from workflow.toolkit.curves import span

_CASE = ["kind", "dimension", "nodes"]
_OURS = ["one system", "neighbors", "partition"]


def _against(fits: pd.DataFrame, column: str, rival: str) -> pd.DataFrame:
    """Each method's value over the rival's, on the same data."""
    wide = fits.pivot_table(column, [*_CASE, "seed"], "method", sort=False)
    wide = wide.reindex(columns=fits.method.unique())
    return wide.div(wide[rival], axis=0)


def page_measured_data(measured_data: pd.DataFrame) -> dict[str, object]:
    noisy = measured_data.query("kind == 'noisy'")
    error, seconds = (
        _against(noisy, column, "scikit-learn")["one system"].groupby(_CASE).median()
        for column in ("error", "seconds")
    )
    clustered = measured_data[measured_data.kind.isin(get_args(Clustered))]
    between = pd.Series(_against(clustered, "error", "nearest datum")[_OURS].to_numpy().ravel())
    medians = measured_data.groupby([*_CASE, "method"], sort=False).error.median()
    errors = medians.unstack(sort=False).reindex(columns=measured_data.method.unique())
    ours, others = errors["one system"], errors.drop(columns=_OURS)
    losses = pd.DataFrame({"best rival": others.idxmin(axis=1), "ratio": ours / others.min(axis=1)})
    losses = losses[losses.ratio > 1.2].reset_index()
    return {
        "measured_data": measured_data,
        "error": error,
        "seconds": seconds,
        "between": between,
        "losses": losses,
        "errors": errors,
        "span": span,
    }
