"""The pages on measured data and on stepping in time."""

from typing import get_args

import pandas as pd

from workflow.claims.curves import span
from workflow.config.extras import Clustered
from workflow.core.markdown import image, markdown_table, measured_on
from workflow.core.tables import metadata

_CASE = ["kind", "dimension", "nodes"]
_OURS = ["one system", "neighbors", "partition"]


def _against(fits: pd.DataFrame, column: str, rival: str) -> pd.DataFrame:
    """Each method's value over the rival's, on the same data."""
    wide = fits.pivot_table(column, [*_CASE, "seed"], "method", sort=False)
    wide = wide.reindex(columns=fits.method.unique())
    return wide.div(wide[rival], axis=0)


def _target(ratios: pd.Series, rival: str, limit: float) -> str:
    if ratios.isna().all():
        return "not measured, since scikit-learn is not installed"
    verdict = (
        "met" if ratios.max() <= limit else f"missed in {(ratios > limit).sum()} of {len(ratios)}"
    )
    return f"{span(ratios, '.2g')} times that of {rival}. Our aim of at most {limit:g} is {verdict}"


def measured_data(measured_data: pd.DataFrame) -> str:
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
    return f"""# Fitting measured data

`rbfra.RBFInterpolator(y, d, smoothing="auto", epsilon="auto")` chooses both by cross-validation.
[The tutorial](library.md#choosing-ε-and-the-smoothing) shows how to fit data and judge the fit.
This page measures that choice on seeded data, against scikit-learn's Gaussian process, SciPy's
thin-plate spline, and the *nearest datum*, which copies the value at the closest node. *One system*
is that call, on all nodes at once. An error is the root mean square, at 500 new points, of the fit
less the field without noise.

- On noisy data, the median error of one system is {_target(error, "scikit-learn", 1.5)}.
- Its median time there is {_target(seconds, "scikit-learn", 2)}.
- Between clustered nodes, the error of a single fit, by one system, `neighbors` or the partition of
  unity, is {_target(between, "the nearest datum", 1.5)}.

{image("measured_data", "Errors and times of the automatic choices")}

## Where the library loses

A rival's median error is at least a sixth lower than that of one system in these cases. `ratio` is
ours over the rival's.

{markdown_table(losses, {"ratio": ".1f"}) if len(losses) else "There are none in this run."}

- **Axes in unlike units.** One ε serves all axes, as does scikit-learn's one length here.
  Divide each axis by the distance over which the data vary along it. That turns the row "unlike
  units" into a noisy set in 2-D.
- **Creased fields, whose slope jumps, and wide gaps.** Our kernels are infinitely smooth, so a fit
  needs much smoothing to stay calm in a gap. A thin-plate spline bends less there.
- **`neighbors` and the partition** average the noise over one patch alone. Prefer one system
  for up to 2,000 noisy nodes.

## The data and the rivals

| Kind | Nodes | Field and noise |
| --- | --- | --- |
| noisy | Uniformly random in the unit cube | Smooth, of size 1, with Gaussian noise of 0.1 |
| clean | The same | No noise |
| unlike units | The same, with the first axis times 1,000 | As noisy |
| survey lines | Twelve random lines | Creased, with a drift of 0.01 along the lines |
| repeated sites | Each listed three times on average, with one value | Creased, with noise of 0.1 |
| nearly repeated sites | Those, moved by 1e-5 | The same |
| graded | Drawn towards three centres by factors of up to 1,000 | Creased, with noise of 0.002 |

scikit-learn's `GaussianProcessRegressor` fits one length, the signal and the noise by maximum
likelihood. SciPy's thin-plate spline takes the best of ten amounts of smoothing on a random fifth
of the nodes. `neighbors` is 30. All run on one thread. {measured_on(measured_data)}

## Median errors

{markdown_table(errors.reset_index(), dict.fromkeys(errors, ".2g"))}
"""


def time_stepping(growing_modes: pd.DataFrame) -> str:
    settings = metadata(growing_modes)["parameters"]
    table = growing_modes.assign(stable=growing_modes.growing == 0)
    quadratic = table.query("degree == 2 and size >= 13")
    stable = quadratic.pivot_table("stable", ["domain", "nodes"], "flatness", sort=False)
    errors = table.query("size >= 13").pivot_table("error", "degree", "flatness", aggfunc="median")
    stable, errors = (part.rename(columns="εh = {:g}".format) for part in (stable, errors))
    return f"""# Stepping in time

Right weights do not make a stable scheme. Let D be the matrix that `fd_matrix` gives for the
Laplacian. The heat equation u′ = Du blows up if any eigenvalue of D has a positive real part,
however small the time step. We call that a *growing mode*. **Flat stencils have growing modes on
most irregular nodes**, and the library does not warn of them, since no single stencil is at fault.
Steady problems do not step in time, and can still be solved.

{image("growing_modes", "Where the Laplacian's matrix has growing modes")}

Each domain has {settings["side"] ** 2} nodes of mean spacing h, and each kind of nodes is drawn
{settings["seeds"]} times. The square's are a grid, with u = 0 on the edge. The sphere's are a
Fibonacci spiral, with `normals`. *Jitter* moves each coordinate by up to that part of h. A larger
set holds more unlucky stencils, so the safe region shrinks as the nodes grow in number.

## What to do

1. Use evenly spread nodes. Uniformly random ones hold close pairs, which shrink the safe region.
2. Take ε near 0.7/h, with `degree=2` and 19 or more nodes in a stencil.
3. Check the eigenvalues before stepping, as
   [the heat example](examples.md#the-heat-equation-on-irregular-nodes) does.
   For a matrix too large for that, step a random vector: its norm must fall.
4. For transport, add hyperviscosity, as in
   [the advection example](examples.md#advection-on-a-sphere).

The share of the matrices with no growing mode, for `degree=2` and 13 or more nodes in a stencil:

{markdown_table(stable.reset_index(), dict.fromkeys(stable, ".0%"))}

## What it costs

With εh fixed, the kernel alone does not converge as h falls, so the polynomial must give the
accuracy. This is the median relative error in the decay rate of the slowest mode, for the same
stencils, by the polynomial's degree:

{markdown_table(errors.reset_index(), dict.fromkeys(errors, ".0e"))}
"""
