"""Figures 7 to 11: the accuracy of each method on the 62 nodes."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import rbfra
from rbfra.arithmetic.multiprecision import precision, to_multiprecision
from rbfra.kernels import KERNELS
from rbfra.rational.contour_pade import fit_pade, pade_points
from rbfra.rational.shared import contour_points, fit_shared
from workflow.config.disk import Settings
from workflow.core.schema import Close, Envelope, Ignored, produces
from workflow.experiments.common import Array, disk_points, relative_error, target
from workflow.experiments.disk import Reference, samples, sweep

QUAD = 34
PLAIN_DIRECT = rbfra.Direct(engine="lapack")
# These amplify rounding error without bound, so their curves differ from machine to machine.
NOISY = {"method": ["direct", "direct-quad", "ra-per-entry"]}
ERROR = Envelope(along="epsilon", noisy=NOISY)
FINE_ERROR = Envelope(along="epsilon", noisy=NOISY, floor=1e-30)


@produces(
    "Relative max-norm error against the target function.",
    keys={"kernel": str, "method": str, "epsilon": float},
    values={"error": ERROR},
)
def against_target(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for kernel in KERNELS:
        exact = Reference(reference, kernel.name)
        ra = _plain_ra(settings.solves, settings.radius if kernel.entire else None)
        results = {
            "exact": exact.values,
            "direct": sweep(PLAIN_DIRECT, exact.epsilons, kernel=kernel.name),
            "ra": sweep(ra, exact.epsilons, kernel=kernel.name),
        }
        for method, values in results.items():
            errors = relative_error(values, target(disk_points()))
            frames.append(exact.curve(errors, kernel=kernel.name, method=method))
    return pd.concat(frames)


@produces(
    "Relative max-norm error against the exact Gaussian interpolant, for K/2 solves.",
    keys={"solves": int, "method": str, "epsilon": float},
    values={"error": ERROR, "radius": Close()},
)
def against_exact(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    return _compared(Reference(reference), settings.compared_solves, settings.radius, settings)


@produces(
    "Two-norm, over 0 < ε ≤ 0.9, of the errors against the exact Gaussian interpolant.",
    keys={"method": str, "solves": int},
    values={"error": Envelope(along="solves")},
)
def convergence(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact = Reference(reference.query("0 < epsilon <= 0.9"))
    return pd.DataFrame(
        # The continuous norm, which does not grow with the number of grid points.
        {"method": method, "solves": solves, "error": np.sqrt(0.9 * np.mean(errors**2))}
        for solves in settings.convergence_solves
        for method, errors in _contour_errors(exact, solves, settings.radius, settings).items()
    )


@produces(
    "Error against the exact Gaussian interpolant in double and in quad precision.",
    keys={"method": str, "epsilon": float},
    values={"error": FINE_ERROR},
)
def quad_precision(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact = Reference(reference[reference["epsilon"] < settings.radius])
    results = {
        "direct": exact.errors(samples(exact.epsilons)),
        "direct-quad": exact.errors(samples(exact.epsilons, QUAD)),
        **_ra_errors_by_precision(exact, settings),
    }
    return pd.concat(exact.curve(errors, method=method) for method, errors in results.items())


@produces(
    "Error against the exact Gaussian interpolant, for D digits and very small ε.",
    keys={"method": str, "digits": int, "epsilon": float},
    values={"error": FINE_ERROR},
)
def many_digits(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact = Reference(reference, grid="logarithmic")
    frames = [
        exact.curve(exact.errors(samples(exact.epsilons, digits)), method="direct", digits=digits)
        for digits in settings.digits
    ]
    for method, errors in _ra_errors_by_precision(exact, settings).items():
        frames.append(exact.curve(errors, method=method, digits=16 if method == "ra" else QUAD))
    return pd.concat(frames)


@produces(
    "Error against the exact Gaussian interpolant when the contour grazes a pole.",
    keys={"solves": int, "method": str, "epsilon": float},
    values={"error": ERROR, "radius": Close(rtol=1e-9)},
)
def beside_pole(
    settings: Settings, reference: pd.DataFrame, imaginary_pole: pd.DataFrame
) -> pd.DataFrame:
    radius = imaginary_pole.set_index("copy").loc[0, "pole"] * (1 + settings.pole_distance)
    return _compared(Reference(reference), settings.pole_solves, radius, settings)


@produces(
    "Error with one denominator and with one per entry: typical, and for the nodes' own order.",
    keys={"method": str, "epsilon": float},
    values={"error": ERROR, "single_error": Ignored(), "radius": Close()},
)
def per_entry(settings: Settings, reference: pd.DataFrame) -> pd.DataFrame:
    exact, solves, radius = Reference(reference), settings.per_entry_solves, settings.radius
    methods = {
        "direct": PLAIN_DIRECT,
        "ra-per-entry": _plain_ra(solves, radius, shared=False),
        "ra": _plain_ra(solves, radius),
    }
    return pd.concat(
        exact.curve(
            exact.typical_errors(partial(sweep, method), settings.orderings),
            single_error=exact.errors(sweep(method, exact.epsilons)),
            method=name,
            radius=radius,
        )
        for name, method in methods.items()
    )


def _plain_ra(solves: int, radius: float | None, *, shared: bool = True) -> rbfra.RA:
    """RA as the paper prints it."""
    return rbfra.RA(2 * solves, radius, shared=shared, engine="lapack")


def _contour_errors(
    exact: Reference, solves: int, radius: float, settings: Settings
) -> dict[str, Array]:
    """The typical errors of RA and of both variants of Contour-Padé."""

    def authors_cp(epsilons: Array, ordering: int) -> Array:
        on_contour = samples(radius * pade_points(2 * solves), ordering=ordering)
        values = fit_pade(on_contour, aliasing_test=True)(epsilons / radius)
        if (beyond := epsilons > radius).any():
            values[beyond] = samples(epsilons[beyond], ordering=ordering)
        return values

    solvers: dict[str, Callable[[Array, int], Array]] = {
        "ra": partial(sweep, _plain_ra(solves, radius)),
        "cp": partial(sweep, rbfra.CP(2 * solves, radius)),
        "cp-authors": authors_cp,
    }
    return {
        name: exact.typical_errors(solve, settings.orderings) for name, solve in solvers.items()
    }


def _compared(
    exact: Reference, counts: list[int], radius: float, settings: Settings
) -> pd.DataFrame:
    direct = {"direct": exact.typical_errors(partial(sweep, PLAIN_DIRECT), settings.orderings)}
    return pd.concat(
        exact.curve(errors, solves=solves, method=method, radius=radius)
        for solves in counts
        for method, errors in (direct | _contour_errors(exact, solves, radius, settings)).items()
    )


def _ra_errors_by_precision(exact: Reference, settings: Settings) -> dict[str, Array]:
    count, radius = 2 * settings.quad_solves, settings.radius
    # The public API rounds to double, which would hide what the quad fit gains.
    with precision(QUAD):
        points = contour_points(count, QUAD)
        fit = fit_shared(points, samples(points * radius, QUAD), digits=QUAD)
        quad = fit(to_multiprecision(exact.epsilons) / radius)
    double = partial(sweep, _plain_ra(settings.quad_solves, radius))
    return {
        "ra": exact.typical_errors(double, settings.orderings),
        "ra-quad-samples": exact.errors(
            sweep(rbfra.RA(count, radius, QUAD, engine="lapack"), exact.epsilons)
        ),
        "ra-quad": exact.errors(quad),
    }
