"""The side of the sandbox that student code runs in. The judge trusts none of its replies."""
