"""The Bayesian recruitment and survival model of Wade, Moriyasu and Hébert (2014)."""
