"""Fitting stored runs again, to check them or to compare them. Nothing is stored."""
