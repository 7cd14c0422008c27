"""The library's own methods, through its public interface."""

from typing import Any

import rbfra
from rbfra.methods.ga import GA
from rbfra.methods.qr import QR
from workflow.experiments.common import Array

CLASSES = {"Direct": rbfra.Direct, "RA": rbfra.RA, "CP": rbfra.CP, "QR": QR, "GA": GA}


def interpolate(
    nodes: Array, data: Array, points: Array, kernel: str, epsilon: float, **options: Any
) -> Array:
    return rbfra.RBFInterpolator(nodes, data, **_arguments(kernel, epsilon, **options))(points)


def laplacian_weights(
    centers: Array, nodes: Array, kernel: str, epsilon: float, **options: Any
) -> Array:
    arguments = _arguments(kernel, epsilon, **options)
    return rbfra.fd_weights(centers, nodes, "laplacian", workers=1, **arguments)


def _arguments(kernel: str, epsilon: float, method: str, **options: Any) -> dict[str, Any]:
    if method in ("QR", "GA") and kernel != "gaussian":
        raise NotImplementedError("Gaussian only")
    chosen = options if method == "auto" else {"method": CLASSES[method](**options)}
    return {"kernel": kernel, "epsilon": epsilon, "degree": -1, **chosen}
