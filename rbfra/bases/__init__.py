"""Well-conditioned bases for the span of flat Gaussians: RBF-QR and RBF-GA. Internal.

With ``delta = 2 epsilon**2`` and ``g(x) = exp(-epsilon**2 |x|**2)``, the Gaussian centred at ``y``
is ``g(x) g(y) exp(delta x.y)``. A combination of the exponentials whose coefficients annihilate
the polynomials of degree below ``k`` on the nodes is of size ``delta**k``. Both methods divide
that power out analytically, and differ in how they sum what remains.
"""

from rbfra.bases.collocation import Basis, interpolate, weights
from rbfra.bases.ga import GABasis
from rbfra.bases.qr import QRBasis

__all__ = ["Basis", "GABasis", "QRBasis", "interpolate", "weights"]
