"""Point kriging for maps and totals, block kriging for their standard errors."""
