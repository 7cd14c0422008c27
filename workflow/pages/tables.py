"""Tables 1 and 2 of the paper."""

import pandas as pd

from workflow.core.markdown import markdown_table


def page(kernels: pd.DataFrame, sequences: pd.DataFrame) -> str:
    lengths = sequences.pivot(index="dimension", columns="exponent", values="length")
    parts = [
        "# Tables 1 and 2",
        "## Table 1. The kernels",
        "Written out from `rbfra/kernels.py`. The multiquadric is negated, as in SciPy, which "
        "changes no interpolant and no weight.",
        markdown_table(kernels.rename(columns=str.capitalize)),
        "## Table 2. The steps of Figure 1",
        "How many consecutive values of N share each exponent p. Every row holds the partial sums "
        "of the row above.",
        markdown_table(lengths.add_prefix("p = ").rename_axis("Dimension").reset_index()),
    ]
    return "\n\n".join(parts) + "\n"
