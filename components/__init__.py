"""Figures, maps, tables and controls: results in, Dash components out."""
