"""Logs, and the serial line to a board."""
