"""RBF-QR: collocate in a Chebyshev basis for the span of the Gaussians."""

from rbfra.bases import QRBasis
from rbfra.methods.stable_basis import StableBasisMethod


class QR(StableBasisMethod):
    """The method of Fornberg, Larsson and Flyer (2011). Its cost grows steeply with ε.

    Parameters
    ----------
    verify : bool
        Compute a result in doubt twice, and issue an `AccuracyWarning` if it is poor.
    """

    basis = QRBasis
