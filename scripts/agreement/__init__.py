"""Writes docs/agreement.md."""
