"""Tests of a fitted model."""
