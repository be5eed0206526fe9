"""Automatic differentiation: array formulas are recorded once, and run by a compiled engine.

It knows nothing of fish, but for the fast path in `engine/fused_years.py`.
"""
