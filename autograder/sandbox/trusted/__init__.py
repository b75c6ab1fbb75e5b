"""The side of the sandbox that student code never runs in: the judge and the warm parent."""
