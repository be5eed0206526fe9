"""The Monte Carlo/bootstrap ensemble: refits to resampled data and drawn settings."""
