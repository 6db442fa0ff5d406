"""Model tests, calibration and validation."""
