"""What the manual's worked examples compute. Importing one runs it."""

import pandas as pd

from workflow.core.schema import Close, produces


@produces(
    "The solution of the mixed boundary problem, and its error.",
    keys={"index": int},
    values={name: Close(atol=1e-6) for name in ("x", "y", "u", "error")},
)
def mixed_boundary() -> pd.DataFrame:
    from workflow.examples.mixed_boundary import exact, u, x, y

    return pd.DataFrame({"x": x, "y": y, "u": u, "error": u - exact}).round(9).reset_index()


@produces(
    "The diffusing field on the sphere, at the start and at the end.",
    keys={"index": int},
    values={name: Close(atol=1e-5) for name in ("x", "y", "z", "start", "u")},
)
def sphere_diffusion() -> pd.DataFrame:
    from workflow.examples.sphere_diffusion import start, u, x, y, z

    return pd.DataFrame({"x": x, "y": y, "z": z, "start": start, "u": u}).round(6).reset_index()


@produces(
    "The noisy heights, and the smoothed surface with its gradient.",
    keys={"part": str, "index": int},
    values={name: Close(atol=0.02) for name in ("x", "y", "height", "along_x", "along_y")},
)
def noisy_gradient() -> pd.DataFrame:
    from workflow.examples.noisy_gradient import gradient, heights, points, sites, terrain

    parts = {
        "data": pd.DataFrame(sites, columns=["x", "y"]).assign(
            height=heights, along_x=0.0, along_y=0.0
        ),
        "fit": pd.DataFrame(points, columns=["x", "y"]).assign(
            height=terrain(points), along_x=gradient[:, 0], along_y=gradient[:, 1]
        ),
    }
    return pd.concat(parts, names=["part", "index"]).reset_index()
