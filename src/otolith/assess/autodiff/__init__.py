"""Formulas, written as ordinary array arithmetic, recorded as steps for the compiled engine."""
