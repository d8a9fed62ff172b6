"""Building the core for other targets, and running it there."""
