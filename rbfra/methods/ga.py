"""RBF-GA: collocate in a basis made of the remainders of the Gaussians' Taylor series."""

from rbfra.bases import GABasis
from rbfra.methods.stable_basis import StableBasisMethod


class GA(StableBasisMethod):
    """The method of Fornberg, Lehto and Powell (2013). Its cost hardly depends on ε.

    Parameters
    ----------
    verify : bool
        Compute a result in doubt twice, and issue an `AccuracyWarning` if it is poor.
    """

    basis = GABasis
