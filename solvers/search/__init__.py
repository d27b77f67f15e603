"""The compiled kernels and nothing else."""
