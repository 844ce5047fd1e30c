"""Fits the constants of the calibrated method to a file of tests (README.md)."""
