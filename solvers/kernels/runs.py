from solvers.kernels.waiting import listening as listening
