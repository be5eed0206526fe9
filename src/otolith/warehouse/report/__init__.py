"""What a run says, from queries of the lake alone. Only `page` and what it draws need matplotlib."""
