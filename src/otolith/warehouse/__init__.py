"""From files to the lake: reading, intake, checks, the SQL that builds inputs, and stored runs."""
