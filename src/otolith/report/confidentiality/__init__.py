"""What may be published: each source, setting, table, column and warning, as safe or with its rule.

These are lists of what is allowed. Whatever they do not name is withheld.
"""
