"""The kernels for lines with copies of a station or with rules on kinds. They compile only when such a line is met."""
