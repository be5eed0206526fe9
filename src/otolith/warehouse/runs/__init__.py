"""Where a stored run came from, and what has been said of it since."""
