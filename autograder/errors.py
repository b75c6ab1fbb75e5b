"""The exception for errors that are shown to users."""


class UserError(Exception):
    """Bad input. The message says where, what, and how to mend it; no traceback is shown."""
