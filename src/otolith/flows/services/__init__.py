"""The servers that a run needs: its own temporary ones, or those that the user names."""
