"""The recommendation that ends a study of a user's nodes."""

from pathlib import Path
from typing import Any

import pandas as pd

from workflow.core.markdown import render

_SPELLINGS = {"direct": '"direct"', "direct-dd": "rbfra.Direct(digits=32)", "ra": '"ra"'}
# Choosing among many candidates flatters the best by about this much, even on pure noise.
_HARDLY_BETTER = 0.9
_WORST_SHOWN = 5


def recommendation(
    accuracy: pd.DataFrame, choice: pd.DataFrame, stencils: pd.DataFrame | None = None
) -> str:
    chosen = choice.iloc[0]
    return render(
        Path(__file__).with_name("recommendation.md.jinja"),
        chosen={"clustered": False, **chosen},
        call=_call(chosen),
        hardly_better=chosen.error >= _HARDLY_BETTER * chosen.mean_error,
        methods=_methods(accuracy[accuracy.epsilon == chosen.epsilon], chosen),
        stencils=None if stencils is None else _worst(stencils),
    )


def _call(chosen: Any) -> str:
    options = [
        f"neighbors={chosen['size']}" if chosen["size"] else "",
        f"smoothing={chosen.smoothing:.3g}" if chosen.smoothing else "",
        f'kernel="{chosen.kernel}"',
        f"epsilon={chosen.epsilon:.4g}",
        f"method={_SPELLINGS[chosen.method]}" if chosen.method in _SPELLINGS else "",
    ]
    return f"rbfra.RBFInterpolator(y, d, {', '.join(filter(None, options))})"


def _methods(accuracy: pd.DataFrame, chosen: Any) -> pd.DataFrame:
    columns = {"method": "Method", "error": "Error"}
    if chosen["size"]:
        columns |= {
            "error": "Worst error",
            "median_error": "Median error",
            "seconds": "Seconds each",
            "systems": "Stencils",
        }
    return accuracy.dropna(subset="error")[list(columns)].rename(columns=columns)


def _worst(stencils: pd.DataFrame) -> dict[str, object]:
    table = stencils.head(_WORST_SHOWN).drop(columns="drawn").dropna(axis=1, how="all")
    return {
        "worst": table.rename(columns={"direct_error": "Direct's error"}),
        "drawn": stencils.drawn.sum(),
        "typical": stencils.amplification[stencils.drawn].median(),
    }
