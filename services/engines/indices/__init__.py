"""Abundance indices from models of counts, which reach years that kriging cannot."""
