"""The words for each kind of slip."""

# By kind: a heading, and a hint in which {} stands for the student's own text. A part
# in square brackets is left out where it would not be true.
SLIP_HINTS = {
    "caret": ("^ used for a power", "In Python, `^` does not raise to a power."),
    "no-return": ("result not returned", "The result is worked out there, but is not returned."),
    "return-indented": (
        "return indented too far",
        "That `return` is inside a loop or a branch. When does it run?",
    ),
    "indentation": (
        "wrong indentation",
        "Its indentation decides how often it runs. Is it in the right block?",
    ),
    "brackets": (
        "brackets missing",
        "Brackets are missing in {}. Python does `**` first, then `*` and `/` from left to right, "
        "and then `+` and `-`.",
    ),
    "divisor": (
        "brackets missing",
        "Python works from left to right, so in {} only the first factor after a `/` divides. "
        "Should more of it divide? Then it needs brackets.",
    ),
    "minus": (
        "wrong sign",
        "Check the signs in {}. A minus sign acts on one term, unless brackets follow it.",
    ),
    "early-return": (
        "a loop that stops too soon",
        "That `return` ends the loop. Should the loop go on to its next item there?",
    ),
    "quoted": (
        "text in place of True or False",
        "With its quotes, {} is text, and equals neither True nor False.",
    ),
    "bracket-place": (
        "a bracket in the wrong place",
        "Check what belongs inside the brackets of {}.",
    ),
    "outside-name": (
        "a name from outside the function",
        "{} is not one of this function's parameters or variables. Which of those belongs there?",
    ),
    "operator": ("wrong operator", "Check the operator in {}."),
    "sign": ("wrong sign", "A sign is wrong[, in {}]."),
    "function": ("wrong function", "Is {} the function that you need there?"),
    "extra-function": ("a function too many", "Should {} be applied there at all?"),
    "quadrant": ("angle in the wrong quadrant", "{} cannot tell opposite directions apart."),
    "axis": ("wrong axis", "{} works on the whole array at once. Should it work along one axis?"),
    "constant": ("wrong constant", "The number {} is not right[, or is not exact enough]."),
    "power": ("wrong power", "An exponent is wrong: check {}."),
    "no-power": ("a power missing", "{} has the wrong power there."),
    "root": ("a root or a square missing", "{} has the wrong power as a whole. Check its units."),
    "index": ("index off by one", "An index is wrong: check {}."),
    "bound": ("loop bound off by one", "The count starts or stops in the wrong place: check {}."),
    "upside-down": ("a ratio upside down", "Is {} the right way up?"),
    "absolute": ("size and signed value confused", "{} can be negative. Do you need its sign?"),
    "comparison": (
        "wrong comparison",
        "The condition is wrong. Check its direction, and the case of equality.",
    ),
    "once": ("done only once", "That test is made only once. Is once always enough?"),
    "assignment": (
        "replacing and adding confused",
        "Should that line replace the old value, or build on it?",
    ),
    "shared-array": (
        "one array under two names",
        "One array is used in two places, so a change to either changes both. Python does not "
        "copy an array unless you ask.",
    ),
    "overwritten": (
        "a value overwritten too early",
        "It changes a value whose old value the next line needs.",
    ),
    "order": ("lines in the wrong order", "It and the next statement run in the wrong order."),
    "outside-loop": (
        "a line outside its loop",
        "It runs only once, but its value should change at each step.",
    ),
    "inside-loop": (
        "a line inside a loop",
        "The loop's first line starts again at each step. Should it?",
    ),
    "not-updated": ("a value never updated", "{} keeps its first value all through that loop."),
    "tolerance": (
        "a tolerance too loose",
        "Is {} small enough, beside the sizes that this question can have?",
    ),
    "default-tolerance": (
        "a solver's tolerance left at its default",
        "The default tolerance of {} is too loose here. Compare it with the size of the answer.",
    ),
    "count": ("too few points or rounds", "Is {} enough for the accuracy that is asked for?"),
    "several-values": (
        "several values used as one",
        "{} returns more than one value. Which one do you need?",
    ),
    "quadrature": (
        "sizes added as plain numbers",
        "Do the two parts of {} really add as plain numbers?",
    ),
    "extra-line": ("a line too many", "Is that line needed?"),
    "extra-factor": ("a factor too many", "Does the factor {} belong there?"),
    "extra-term": ("a term too many", "Does the term {} belong there?"),
    "swapped": ("two values swapped", "Check the order of {}."),
    "name": ("wrong variable", "Is {} the variable that you mean there?"),
    "factor": ("a numerical factor missing", "{} is off by a numerical factor."),
    "angle": (
        "degrees and radians confused",
        "Is {} in degrees or in radians, and which should it be?",
    ),
    "variable-factor": ("a factor missing", "A factor is missing from {}. Check its units."),
    "term": ("a term missing", "Something must be added to {}, or taken from it."),
}
# Slips of Python, which explain a result better than a listed mistake with the same numbers does.
PYTHON_SLIPS = (
    "caret",
    "no-return",
    "return-indented",
    "indentation",
    "brackets",
    "divisor",
    "outside-name",
    "quoted",
)
# Slips that can be mended where a value is worked out, or just as well where it is used.
MOVABLE_SLIPS = (
    "sign",
    "extra-function",
    "no-power",
    "root",
    "upside-down",
    "factor",
    "angle",
    "variable-factor",
)
