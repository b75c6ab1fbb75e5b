"""Exchanges files with a learning platform: downloads, rosters, extension lists and uploads."""
