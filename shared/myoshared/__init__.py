"""Python that runs on both CPython and MicroPython."""
