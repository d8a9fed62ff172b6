"""Finds the values of a profile from recordings."""
