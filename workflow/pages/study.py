"""The recommendation that ends a study of a user's nodes."""

import textwrap

import pandas as pd

from workflow.core.markdown import escape, markdown_table

TOLERANCE = 1e-10
# In order of cost for one ε.
_CANDIDATES = {"direct": '"direct"', "direct-dd": "rbfra.Direct(digits=32)", "ra": '"ra"'}


def recommendation(accuracy: pd.DataFrame, choice: pd.DataFrame) -> str:
    chosen = choice.iloc[0]
    errors = accuracy[accuracy.epsilon == chosen.epsilon].set_index("method").error
    name = next((name for name in _CANDIDATES if errors[name] <= TOLERANCE), "auto")
    method = _CANDIDATES.get(name, '"auto"')
    if name != "auto":
        why = f"It is the simplest method within {TOLERANCE:g} of the exact interpolant there."
    elif errors["auto"] <= TOLERANCE:
        why = f"Neither Direct nor RA is within {TOLERANCE:g} of the exact interpolant there."
    else:
        why = f"Even this is not within {TOLERANCE:g} of the exact interpolant; try `neighbors`."
    data = (
        "your values"
        if chosen.own_values
        else "a smooth stand-in function. The best ε depends on the data, so give a value column "
        "if you have one"
    )
    paragraphs = [
        f"Read {escape(chosen.reading)}.",
        f"Recommended ε: {chosen.epsilon:.4g}. It did best in leave-one-out tests on {data}.",
        f"Recommended method: {name}. {why}",
        *([f"Warning: {escape(chosen.warnings)}"] if chosen.warnings else []),
    ]
    call = (
        f'    rbfra.RBFInterpolator(y, d, kernel="{chosen.kernel}", '
        f"epsilon={chosen.epsilon:.4g}, degree=-1, method={method})"
    )
    table = errors.dropna().rename_axis("Method").reset_index(name="Error at that ε")
    parts = [textwrap.fill(paragraph, 100) for paragraph in paragraphs]
    parts += [call, markdown_table(table, {"Error at that ε": ".0e"})]
    return "\n\n".join(["# Recommendation", *parts]) + "\n"
