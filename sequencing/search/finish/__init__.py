"""The kernels for lines whose finish depends on the launch order."""
