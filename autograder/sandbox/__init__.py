"""Runs a student's notebook in a confined process, and brings back plain data.

`trusted/` runs in the judge and in the warm parent, which forks a process for each notebook.
`student/` runs in that process, beside the student's code. The modules here serve both sides.
"""
