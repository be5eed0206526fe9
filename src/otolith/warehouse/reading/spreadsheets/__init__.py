"""What each format of workbook holds that calamine, which reads the values, gives as blank."""
