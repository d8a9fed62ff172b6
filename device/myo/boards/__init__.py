"""What differs between the chips. Each module offers the same functions."""
