"""Likelihoods of curves that are not linear: their maxima, and bounds from the likelihood ratio."""
