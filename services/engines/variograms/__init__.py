"""Empirical variograms, their models, and the fit of one to the other."""
