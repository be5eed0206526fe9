"""What valid data is: the stock file, the source tables, and the input and result tables."""
