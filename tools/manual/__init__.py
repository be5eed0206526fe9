"""Programs that write the parts of the manual that repeat declarations in the source."""
