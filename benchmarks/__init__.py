"""Measurements of speed, memory and agreement. Run one as `python -m benchmarks.NAME`."""
