"""Reads one student's upload: its archives, its notebook and the files that go with it."""
