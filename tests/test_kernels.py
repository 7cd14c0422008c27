import mpmath
import numpy as np
import pytest

from rbfra.kernels import get_kernel

TABLE_1 = {
    "ga": lambda t: mpmath.exp(-t),
    "iq": lambda t: 1 / (1 + t),
    "imq": lambda t: 1 / mpmath.sqrt(1 + t),
    "mq": lambda t: -mpmath.sqrt(1 + t),
}


@pytest.mark.parametrize("name", TABLE_1)
@pytest.mark.parametrize("t", [0.0, 2.5, -0.4 + 0.7j])
def test_profile_and_its_derivatives(name, t):
    kernel, at = get_kernel(name.upper()), np.array([t])
    for k in range(5):
        value = (
            float(kernel.derivative_factor(k))
            * kernel.profile(at)
            * kernel.step(np.atleast_1d(at)) ** k
        )
        assert value[0] == pytest.approx(complex(mpmath.diff(TABLE_1[name], t, k)), rel=1e-13)
    assert at[0] == t


def test_other_kernels_are_refused_by_name():
    with pytest.raises(ValueError, match=r"scipy\.interpolate"):
        get_kernel("thin_plate_spline")
    with pytest.raises(ValueError, match=r"`kernel` must be one of.*'gauss'"):
        get_kernel("gauss")
