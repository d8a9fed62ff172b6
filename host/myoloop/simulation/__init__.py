"""A simulated wearer. Nothing here knows how the core measures."""
