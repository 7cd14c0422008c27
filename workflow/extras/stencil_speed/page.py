"""The page on the cost of stencil weights."""

import pandas as pd

from workflow.core.markdown import markdown_table
from workflow.core.tables import metadata
from workflow.toolkit.labels import KERNEL_LABELS


def page_stencil_speed(
    stencil_speed: pd.DataFrame, stencil_scaling: pd.DataFrame
) -> dict[str, object]:
    settings = metadata(stencil_speed)["parameters"]
    small = metadata(stencil_scaling)["parameters"]["scaling_stencil"]
    order = settings["size"] + settings["implicit_size"]
    paths = stencil_speed.set_index(["method", "threads", "kernel"]).sort_index()
    plain, tuned, both = (
        paths.loc[path] for path in (("ra-plain", 1), ("ra-tuned", 1), ("ra-tuned", 2))
    )
    ratio, speed_up = tuned.seconds / tuned.yardstick_seconds, tuned.seconds / both.seconds

    def by_kernel(columns: dict[str, pd.Series], formats: dict[str, str]) -> str:
        frame = pd.DataFrame(columns).reindex(list(KERNEL_LABELS)).rename(index=KERNEL_LABELS)
        return markdown_table(frame.reset_index(names="Kernel"), formats)

    times = by_kernel(
        {
            "Yardstick (ms)": 1e3 * tuned.yardstick_seconds,
            "Plain (ms)": 1e3 * plain.seconds,
            "Tuned (ms)": 1e3 * tuned.seconds,
            "Tuned / yardstick": ratio,
            "Speed-up on two threads": speed_up,
            "Share of multiply rate": tuned.multiply_share,
        },
        {"Share of multiply rate": ".0%"},
    )
    errors = {
        "Plain": plain.error,
        "Tuned": tuned.error,
        "Tuned against plain": tuned.difference_from_plain,
    }
    series = pd.DataFrame(
        {
            "Stencils": stencil_scaling.stencils,
            "Seconds": stencil_scaling.seconds,
            "µs a stencil": 1e6 * stencil_scaling.seconds / stencil_scaling.stencils,
            "Output (MB)": stencil_scaling.output_mb,
            "Working memory (MB)": stencil_scaling.working_mb,
        }
    )
    return {
        "stencil_speed": stencil_speed,
        "settings": settings,
        "small": small,
        "order": order,
        "times": times,
        "tuned": tuned,
        "series": series,
        "errors": by_kernel(errors, dict.fromkeys(errors, ".0e")),
        "small_kernel": KERNEL_LABELS[small["kernel"]],
    }
