"""Resistance, speed and power."""
