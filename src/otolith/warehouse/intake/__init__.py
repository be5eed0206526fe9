"""Which files are taken in: their identity, the watched folder, and what a revision replaces."""
