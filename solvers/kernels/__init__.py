"""How kernels come to run: from the disk cache, as plain Python, or compiled on all cores.

The sequencer uses it too, so it imports nothing else of the project.
"""
