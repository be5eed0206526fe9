"""The report's sections. Each module has `blocks(subject)`, and `page.py` lists them."""
