"""Figures 7 to 11: the accuracy of each method on the 62 nodes."""

import numpy as np
import pandas as pd

import rbfra
from rbfra.arithmetic.multiprecision import precision, to_multiprecision
from rbfra.kernels import KERNELS
from rbfra.rational.contour_pade import fit_pade, pade_points
from rbfra.rational.shared import contour_points, fit_shared
from workflow.config.disk import Settings
from workflow.core.schema import Close, Envelope, produces
from workflow.experiments.common import Array, disk_points, relative_error, target
from workflow.experiments.disk import Reference, samples, sweep

QUAD = 34
PLAIN_DIRECT = rbfra.Direct(engine="lapack")
# These amplify rounding error without bound, so their curves differ from machine to machine.
NOISY = {"method": ["direct", "direct-quad", "ra-per-entry"]}
ERROR = Envelope(along="epsilon", noisy=NOISY)
FINE_ERROR = Envelope(along="epsilon", noisy=NOISY, floor=1e-30)


def plain_ra(solves: int, radius: float | None, *, shared: bool = True) -> rbfra.RA:
    """RA as the paper runs it."""
    return rbfra.RA(2 * solves, radius, shared=shared, engine="lapack")


def contour_methods(solves: int, radius: float, epsilons: Array) -> dict[str, Array]:
    """The Gaussian interpolant by RA and by both variants of Contour-Padé."""
    authors = fit_pade(samples(radius * pade_points(2 * solves)), aliasing_test=True)
    inside = (epsilons <= radius)[:, None]
    return {
        "ra": sweep(plain_ra(solves, radius), epsilons),
        "cp": (pade := sweep(rbfra.CP(2 * solves, radius), epsilons)),
        "cp-authors": np.where(inside, authors(epsilons / radius), pade),
    }


@produces(
    "Relative max-norm error against the target function.",
    keys={"kernel": str, "method": str, "epsilon": float},
    values={"error": ERROR},
)
def against_target(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for kernel in KERNELS:
        exact = Reference(reference, kernel.name)
        ra = plain_ra(settings.solves, settings.radius if kernel.entire else None)
        results = {
            "exact": exact.values,
            "direct": sweep(PLAIN_DIRECT, exact.epsilons, kernel.name),
            "ra": sweep(ra, exact.epsilons, kernel.name),
        }
        for method, values in results.items():
            keys = {"kernel": kernel.name, "method": method, "epsilon": exact.epsilons}
            error = relative_error(values, target(disk_points()))
            frames.append(pd.DataFrame(keys | {"error": error}))
    return pd.concat(frames)


@produces(
    "Relative max-norm error against the exact Gaussian interpolant, for K/2 solves.",
    keys={"solves": int, "method": str, "epsilon": float},
    values={"error": ERROR, "radius": Close()},
)
def against_exact(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact = Reference(reference)
    direct = {"direct": sweep(PLAIN_DIRECT, exact.epsilons)}
    return pd.concat(
        exact.curve(values, solves=solves, method=method, radius=settings.radius)
        for solves in settings.compared_solves
        for method, values in (
            direct | contour_methods(solves, settings.radius, exact.epsilons)
        ).items()
    )


@produces(
    "Two-norm, over 0 < ε ≤ 0.9, of the errors against the exact Gaussian interpolant.",
    keys={"method": str, "solves": int},
    values={"error": Envelope(along="solves")},
)
def convergence(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact, rows = Reference(reference), []
    counted = (exact.epsilons > 0) & (exact.epsilons <= 0.9)
    for solves in settings.convergence_solves:
        results = contour_methods(solves, settings.radius, exact.epsilons[counted])
        for method, values in results.items():
            # The continuous norm, which does not grow with the number of grid points.
            error = np.sqrt(0.9 * np.mean(relative_error(values, exact.values[counted]) ** 2))
            rows.append({"method": method, "solves": solves, "error": error})
    return pd.DataFrame(rows)


def _ra_at_each_precision(settings: Settings, epsilons: Array) -> dict[str, np.ndarray]:
    """Values inside the contour, not rounded to double where they have more digits."""
    count, radius = 2 * settings.quad_solves, settings.radius
    with precision(QUAD):
        points = contour_points(count, QUAD)
        fit = fit_shared(points, samples(points * radius, QUAD), digits=QUAD)
        quad = fit(to_multiprecision(epsilons) / radius)
    return {
        "ra": sweep(plain_ra(settings.quad_solves, radius), epsilons),
        "ra-quad-samples": sweep(rbfra.RA(count, radius, QUAD, engine="lapack"), epsilons),
        "ra-quad": quad,
    }


@produces(
    "Error against the exact Gaussian interpolant in double and in quad precision.",
    keys={"method": str, "epsilon": float},
    values={"error": FINE_ERROR},
)
def quad_precision(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact = Reference(reference)
    results = {
        "direct": sweep(PLAIN_DIRECT, exact.epsilons),
        "direct-quad": samples(exact.epsilons, QUAD),
        **_ra_at_each_precision(settings, exact.epsilons),
    }
    curves = pd.concat(exact.curve(values, method=method) for method, values in results.items())
    return curves[curves["epsilon"] < settings.radius]


@produces(
    "Error against the exact Gaussian interpolant, for D digits and very small ε.",
    keys={"method": str, "digits": int, "epsilon": float},
    values={"error": FINE_ERROR},
)
def many_digits(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact, frames = Reference(reference, grid="logarithmic"), []
    for digits in settings.digits:
        frames.append(exact.curve(samples(exact.epsilons, digits), method="direct", digits=digits))
    for method, values in _ra_at_each_precision(settings, exact.epsilons).items():
        frames.append(exact.curve(values, method=method, digits=16 if method == "ra" else QUAD))
    return pd.concat(frames)


@produces(
    "Error against the exact Gaussian interpolant when the contour grazes a pole.",
    keys={"solves": int, "method": str, "epsilon": float},
    values={
        "error": Envelope(along="epsilon", noisy={"method": ["direct", "cp", "cp-authors"]}),
        "radius": Close(rtol=1e-9),
    },
)
def beside_pole(
    settings: Settings, reference: pd.DataFrame, imaginary_pole: pd.DataFrame
) -> pd.DataFrame:
    exact = Reference(reference)
    radius = imaginary_pole.set_index("copy").loc[0, "pole"] * (1 + settings.pole_distance)
    direct = {"direct": sweep(PLAIN_DIRECT, exact.epsilons)}
    return pd.concat(
        exact.curve(values, solves=solves, method=method, radius=radius)
        for solves in settings.pole_solves
        for method, values in (direct | contour_methods(solves, radius, exact.epsilons)).items()
    )


@produces(
    "Error against the exact Gaussian interpolant with one denominator, and with one per entry.",
    keys={"method": str, "epsilon": float},
    values={"error": ERROR, "radius": Close()},
)
def per_entry(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact, solves, radius = Reference(reference), settings.per_entry_solves, settings.radius
    methods = {
        "direct": PLAIN_DIRECT,
        "ra-per-entry": plain_ra(solves, radius, shared=False),
        "ra": plain_ra(solves, radius),
    }
    return pd.concat(
        exact.curve(sweep(method, exact.epsilons), method=name, radius=radius)
        for name, method in methods.items()
    )
