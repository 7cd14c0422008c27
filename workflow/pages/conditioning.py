"""Tables 1 and 2 of the paper."""

import pandas as pd


def page_tables(kernels: pd.DataFrame, sequences: pd.DataFrame) -> dict[str, object]:
    lengths = sequences.pivot(index="dimension", columns="exponent", values="length")
    return {
        "kernels": kernels.rename(columns=str.capitalize),
        "steps": lengths.add_prefix("p = ").rename_axis("Dimension").reset_index(),
    }
