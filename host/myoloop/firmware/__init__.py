"""A profile as the files that run on a board, and putting them there."""
