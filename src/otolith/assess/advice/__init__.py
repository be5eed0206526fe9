"""Catch advice from a fit: benchmarks and projections."""
