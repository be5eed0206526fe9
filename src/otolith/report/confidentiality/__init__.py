"""What may be published: each source, setting, table, column or warning, as safe or on a condition.

These are lists of what is allowed. Whatever they do not name is withheld.
"""
