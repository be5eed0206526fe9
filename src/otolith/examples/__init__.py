"""The stocks that `otolith init` writes: the starter, published ones, and a simulated one."""
