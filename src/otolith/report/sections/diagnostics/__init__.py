"""The sections that show the fit's diagnostics."""
