"""The conditioning of flat kernels' matrices, and of their interpolants."""
