"""The quick build: a kernel's own source as machine code in a fraction of a second, where numba takes several.

It knows only the Python that kernels are written in, and gives it numba's meaning, to the last bit. Its code is slower
and is not kept. Whatever it does not know it refuses, and the kernel then waits for numba.
"""
