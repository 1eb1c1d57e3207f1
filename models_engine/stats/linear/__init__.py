"""Linear regression of lg N with run-outs: the fit, its bounds and its checks."""
