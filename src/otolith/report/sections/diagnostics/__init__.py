"""The sections that show the checks of the model."""
