"""What a reader must know of a base fit or its ensemble, as rows of `results.cautions`."""
