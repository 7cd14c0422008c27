"""All code that Numba compiles. It is imported only once there is enough work to pay for it.

| Files | Job |
|---|---|
| `account` | When to compile. It needs no Numba. |
| `cache` | The one way in: load or compile an entry point, and prove it on a known answer |
| `cache_entry` | Its file on disk. With `cache`, the only user of Numba's private names. |
| `vector_ir`, `lanes` | Double and double-double numbers, one in each SIMD lane |
| `ldl` | The symmetric elimination on those numbers |
| `direct`, `assembly`, `kernel_matrix` | Direct solves and their evaluation |
| `taylor`, `toeplitz` | The Taylor route, and RA's denominators |
| `fixed/` | Fixed point at any precision |
"""

from rbfra.lazy import import_whole


def can_compile() -> bool:
    """False under NUMBA_DISABLE_JIT. Asking imports Numba, which most calls should not pay for."""
    return not import_whole("rbfra.compiled.cache").jit_disabled()
