"""One module for each learning platform."""

from importlib import import_module

from autograder.lms.platforms.base import Platform

# A download or a roster is offered to each in turn, so the most distinctive formats come first.
_MODULES = [
    "gradescope",
    "moodle",
    "brightspace",
    "blackboard",
    "canvas",
    "nbgrader",
]
PLATFORMS: dict[str, Platform] = {
    platform.name: platform
    for platform in (import_module(f"{__name__}.{module}").PLATFORM for module in _MODULES)
}
FOLDER = "folder"  # stands for the platform of a download that comes from none
LIST = "list"  # and for that of a plain class list


def platform_named(name: str) -> Platform:
    """Return the named platform, or the defaults for a plain folder, list or CSV file."""
    return PLATFORMS.get(name) or Platform()
