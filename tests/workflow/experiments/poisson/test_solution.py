import mpmath as mp
import numpy as np
import pytest

from workflow.experiments.poisson.solution import exact_laplacian, exact_solution

POINTS = [(0.3, -0.5, 0.4), (-0.7, 0.1, -0.2), (0.0, 0.0, 0.8), (-0.4, -0.6, 0.0)]


def cartesian_solution(x, y, z):
    """The solution from the tabulated Cartesian forms of the two harmonics."""
    r = mp.sqrt(x * x + y * y + z * z)
    c = z / r
    zonal = mp.sqrt(13 / mp.pi) / 32 * (231 * c**6 - 315 * c**4 + 105 * c**2 - 5)
    tesseral = -3 * mp.sqrt(2002 / mp.pi) / 32 * c * (x**5 - 10 * x**3 * y**2 + 5 * x * y**4) / r**5
    return mp.sin(20 * mp.pi / 9 * (r - mp.mpf(11) / 20)) * (zonal + 14 * tesseral / 11)


@pytest.mark.parametrize("point", POINTS)
def test_solution_and_laplacian_match_multiprecision_differences(point):
    with mp.workdps(40):
        at = [mp.mpf(coordinate) for coordinate in point]
        value = cartesian_solution(*at)
        laplacian = sum(
            mp.diff(cartesian_solution, at, tuple(2 * axis))
            for axis in np.eye(3, dtype=int).astype(object)
        )
    assert exact_solution(np.array(point)) == pytest.approx(float(value), rel=1e-12)
    assert exact_laplacian(np.array(point)) == pytest.approx(float(laplacian), rel=1e-12)


@pytest.mark.parametrize("radius", [0.55, 1])
def test_on_the_spheres_the_solution_vanishes_but_its_laplacian_does_not(radius):
    points = radius * np.array(POINTS) / np.linalg.norm(POINTS, axis=1, keepdims=True)
    assert np.abs(exact_solution(points)).max() < 1e-14
    assert np.abs(exact_laplacian(points)).max() > 1
