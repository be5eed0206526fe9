"""Files and the lake: readers, validation, SQL models, BAM's file formats and the report."""
