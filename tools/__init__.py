"""Programs for those who work on Otolith. They are not in the wheel."""
