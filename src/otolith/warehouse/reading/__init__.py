"""The one reader: from a file as a user saved it to the typed records of a declared source."""
