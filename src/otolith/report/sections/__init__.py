"""The report's sections. Each module has `blocks(reported)`, and `page.py` lists them."""
