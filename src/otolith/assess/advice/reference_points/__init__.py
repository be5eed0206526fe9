"""Reference points and stock status, from the fishery of the last years."""
