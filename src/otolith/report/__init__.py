"""What a run says, from queries of the lake alone. Only the page needs matplotlib."""
