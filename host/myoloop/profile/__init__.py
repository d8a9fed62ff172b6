"""A profile in physical units, and its translation for the core."""
