"""The figures and words of the Models page."""
