"""Flat kernels against polyharmonic splines, on two boundary value problems."""
