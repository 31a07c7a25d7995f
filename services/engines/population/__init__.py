"""Surette's (2020) model of crab growing through their instars, fitted to size frequencies."""
