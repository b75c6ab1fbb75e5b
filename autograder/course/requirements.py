"""Compares the Python and the packages that a course declares with those that are installed."""

import importlib.metadata
import sys

from packaging.requirements import Requirement

from autograder.course.settings import FILENAME, Course


def package_names(requirements: list[str]) -> tuple[str, ...]:
    return tuple(Requirement(text).name for text in requirements)


def shortfalls(course: Course, name: str) -> list[str]:
    """Say how this environment falls short of what an assignment declares."""
    found = []
    if sys.version_info < (wanted := course.python_for(name)):
        here = ".".join(map(str, sys.version_info[:2]))
        found.append(f"{FILENAME} asks for Python {wanted[0]}.{wanted[1]}, but this is {here}.")
    return found + missing_packages(course.packages_for(name), FILENAME)


def missing_packages(wanted: list[str], asker: str) -> list[str]:
    found = []
    for requirement in map(Requirement, wanted):
        if requirement.marker and not requirement.marker.evaluate():
            continue
        try:
            version = importlib.metadata.version(requirement.name)
        except importlib.metadata.PackageNotFoundError:
            version = ""
        if not version or not requirement.specifier.contains(version, prereleases=True):
            there = f"{version} is installed" if version else "it is not installed"
            found.append(f"{asker} asks for {requirement}, but {there}.")
    return found
