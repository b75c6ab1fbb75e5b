"""Declares and compares right answers. A course's `checks.py` imports these names."""

from autograder.checks.draw import Draw
from autograder.checks.portable.cases import Formula
from autograder.checks.question import Curve, Group, Mistake, Question

__all__ = ["Curve", "Draw", "Formula", "Group", "Mistake", "Question"]
