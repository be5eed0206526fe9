"""The sections on estimated biology and indices, and on the production model."""
