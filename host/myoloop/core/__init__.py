"""The C core on the host: arrays in, arrays out."""
