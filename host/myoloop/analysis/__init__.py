"""Replays recordings through the core, and checks it."""
