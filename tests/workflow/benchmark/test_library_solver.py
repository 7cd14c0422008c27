import numpy as np
import pytest

from workflow.solvers.library import interpolate, laplacian_weights

NODES = np.random.default_rng(0).random((6, 2))


def test_a_kernel_too_peaked_for_taylor_is_unsupported():
    with pytest.raises(NotImplementedError, match="flat kernels"):
        interpolate(NODES, NODES[:, 0], NODES, "gaussian", 1e3, method="taylor")
    with pytest.raises(NotImplementedError, match="flat kernels"):
        laplacian_weights(NODES[:1], NODES[None], "gaussian", 1e3, method="taylor")


def test_another_methods_error_stays_a_failure():
    with pytest.raises(ValueError, match="epsilon"):
        interpolate(NODES, NODES[:, 0], NODES, "gaussian", -1.0, method="auto")
