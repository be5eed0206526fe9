"""Fish stock assessment, from source records to stock status and catch advice."""
