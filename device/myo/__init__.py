"""The controller, under MicroPython."""
