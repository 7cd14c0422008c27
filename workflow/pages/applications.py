"""The measurements behind the applications' figures."""

import pandas as pd

from workflow.core.markdown import image, markdown_table, measured_on


def page(
    hermite: pd.DataFrame,
    vector_fields: pd.DataFrame,
    partition: pd.DataFrame,
    resolvents: pd.DataFrame,
) -> str:
    interpolants = {"Hermite, 2-D": hermite} | {
        f"{str(kind).capitalize()}, {dimension}-D": group
        for (kind, dimension), group in vector_fields.groupby(["kind", "dimension"], sort=False)
    }
    flat = pd.DataFrame(
        {
            "Interpolant": name,
            "auto against exact, worst ε": table.query("method == 'auto'")["error"].max(),
            "auto against target, best ε": table.query("method == 'auto'")["target_error"].min(),
            "Direct against target, best ε": table.query("method == 'direct'")[
                "target_error"
            ].min(),
        }
        for name, table in interpolants.items()
    )
    patches = partition.pivot(index="nodes", columns="method")
    sizes = pd.DataFrame(
        {
            "Error, auto": patches["error", "auto"],
            "Error, Direct": patches["error", "direct"],
            "Seconds, auto": patches["seconds", "auto"],
            "Seconds, Direct": patches["seconds", "direct"],
        }
    ).reset_index(names="Nodes")
    errors = resolvents.pivot(index=["case", "noise"], columns="method")["error"]
    gain = (errors["aaa"] / errors["vvra"]).groupby("case").agg(["min", "median", "max"])
    gain = gain.set_axis(["Least", "Median", "Greatest"], axis=1).reset_index(names="Function")
    return f"""# Applications, measured

[Applications](applications.md) shows how to call these. Rebuild this page with
`envs/run snakemake --cores all page_application_results`. {measured_on(partition)}

## Hermite interpolation and vector fields

Relative errors in the max norm, for the Gaussian at ε from {hermite["epsilon"].min():g} to
{hermite["epsilon"].max():g}. The exact interpolant comes from python-flint's ball arithmetic; the
target is the function that gave the data.

{markdown_table(flat, dict.fromkeys(flat.columns[1:], ".1e"))}

{image("hermite", "Errors of Hermite interpolants")}

{image("vector_fields", "Errors of divergence-free and curl-free interpolants")}

## Partition of unity

Halton nodes in the unit square. The time, on up to two threads, covers construction and evaluation
at as many points as nodes. It is the median of three runs, or one run above 10,000 nodes. The
patches grow flatter as they shrink, so the cost of a node steps up where one solve gives way to a
contour of them.

{markdown_table(sizes, {"Error, auto": ".1e", "Error, Direct": ".1e"})}

{image("partition", "Convergence and time of the partition of unity")}

## `vvra` against AAA

The error of SciPy's AAA on each entry of a resolvent, divided by that of `vvra`, over the noise
levels. Above 1, the shared denominator wins.

{markdown_table(gain)}

{image("resolvents", "Errors of vvra and of AAA against the noise in the samples")}
"""
