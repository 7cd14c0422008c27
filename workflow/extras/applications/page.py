"""The measurements behind the applications' figures."""

import pandas as pd

from workflow.core.tables import metadata
from workflow.toolkit.labels import KERNEL_LABELS


def page_application_results(
    hermite: pd.DataFrame,
    vector_fields: pd.DataFrame,
    partition: pd.DataFrame,
    resolvents: pd.DataFrame,
    laplace_beltrami: pd.DataFrame,
    schwarz_epsilon: pd.DataFrame,
    schwarz_nodes: pd.DataFrame,
) -> dict[str, object]:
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
    return {
        "hermite": hermite,
        "partition": partition,
        "flat": flat,
        "sizes": sizes,
        "gain": gain,
        "surfaces": _surfaces(laplace_beltrami),
        "schwarz": _schwarz(schwarz_epsilon, schwarz_nodes),
    }


def _surfaces(laplace_beltrami: pd.DataFrame) -> dict[str, object]:
    settings = metadata(laplace_beltrami)["parameters"]
    keys = ["surface", "weights", "epsilon"]
    table = laplace_beltrami.pivot(index=keys, columns="nodes", values="error")
    table = table.rename(columns="{:,} nodes".format)
    table["Largest weight"] = laplace_beltrami.groupby(keys)["largest"].max()
    return {"settings": settings, "errors": table.reset_index()}


def _schwarz(by_epsilon: pd.DataFrame, by_nodes: pd.DataFrame) -> dict[str, object]:
    settings = metadata(by_nodes)["parameters"]
    shape = settings["subdomain"]
    solved = by_epsilon.dropna()
    best = solved.loc[solved.groupby(["kernel", "method"])["error"].idxmin()]
    best, by_nodes = (t.assign(kernel=t.kernel.map(KERNEL_LABELS)) for t in (best, by_nodes))
    return {
        "settings": settings,
        "shape": shape,
        "best": best,
        "epsilon_nodes": metadata(by_epsilon)["parameters"]["nodes"],
        "by_nodes": by_nodes.rename(columns=lambda name: name.replace("_", " ")),
    }
