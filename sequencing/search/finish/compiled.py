"""The recurrences as kernels."""

from sequencing.search.finish import recurrences
from sequencing.search.kernel import kernel

run_free = kernel(recurrences.run_free)
run_in_steps = kernel(recurrences.run_in_steps)
