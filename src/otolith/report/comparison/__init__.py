"""Runs side by side: what changed between two, and the page that shows it."""
