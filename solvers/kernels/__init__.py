"""How kernels come to run: from the disk cache, or from a quick build while numba compiles them.

The sequencer uses it too, so it imports nothing else of the project.
"""
