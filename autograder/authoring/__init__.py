"""Builds handouts and bundles from a master and its checks, and verifies those checks."""
