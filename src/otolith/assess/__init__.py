"""The science. It uses no files, database or cluster, so it works in a notebook."""
