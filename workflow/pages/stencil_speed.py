"""The page on the cost of stencil weights."""

import pandas as pd

from workflow.core.markdown import image, markdown_table, measured_on
from workflow.core.tables import metadata
from workflow.plots.style import KERNEL_LABELS


def page(stencil_speed: pd.DataFrame, stencil_scaling: pd.DataFrame) -> str:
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
    return f"""# The cost of stencil weights

{measured_on(stencil_speed)} To measure your own machine, run
`envs/run snakemake --cores all page_stencil_speed`.

{image("stencil_speed", "Time and memory of HFD weights")}

## One stencil

The stencils are those of the Poisson problem: the 3-D Laplacian on {settings["size"]} nodes,
{settings["implicit_size"]} of them implicit, by `hfd_weights` with
`RA(samples={settings["samples"]})`. A time covers the radius, the assembly, the solves, the fit and
the evaluation. A batch alternates with the yardstick for {settings["repeats"]} rounds, and the
round with the median ratio counts. The plain path is
`engine="lapack"` and the tuned one `engine="compiled"`. The yardstick is `numpy.linalg.solve` on
{settings["samples"] // 2} complex {order} × {order} systems, on one thread in the same run.

{times}

[The speed page](speed.md) holds the IQ stencil against its target, with four lanes and with eight.

The share counts only the 4n³/3 operations of each symmetric elimination, over the whole time. It is
relative to a real matrix product of order {settings["multiply_size"]}, which ran at
{tuned.multiply_rate.iloc[0] / 1e9:.0f} GFLOP/s on one thread.

## Accuracy

The largest relative max-norm error of the weights of {settings["exact_stencils"]} stencils, against
multiprecision:

{by_kernel(errors, dict.fromkeys(errors, ".0e"))}

## Many stencils

One call of `hfd_weights` on two threads. To keep the series short the stencil is smaller:
{small["size"]} nodes, {small["implicit_size"]} of them implicit, {KERNEL_LABELS[small["kernel"]]},
`RA(samples={small["samples"]})`. Working memory is `tracemalloc`'s peak, less the output.

{markdown_table(series, {"Stencils": ","})}
"""
