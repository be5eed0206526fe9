"""Projections past the model's last year, and the catch advice that is solved from them."""
