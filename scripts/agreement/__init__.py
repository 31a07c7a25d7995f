"""Writes the pages of measured figures: docs/agreement.md and docs/calibration.md."""
