"""What pages and commands ask for: scenarios in, cached results out."""
