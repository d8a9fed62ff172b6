"""The float64 twins of the core's kernels, written from the equations."""
