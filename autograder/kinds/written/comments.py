"""Finds the prose in a code cell: comments, long strings, and text that is not code at all."""

import ast
import re
from collections.abc import Iterator
from functools import lru_cache

from autograder.intake.code import code_blocks, parse

FEWEST_WORDS = 3
FEWEST_IN_FUNCTION = 6  # a short remark inside a function is about that function
_WORD = re.compile(
    r"[\u2e80-\u9fff\uac00-\ud7af\u0e00-\u0e7f]|[^\W\d_]{2,}"
)  # some scripts have no spaces
_COMMENT = re.compile(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*#+ ?(.*)$""")
_LABEL = re.compile(r"(set_|sup)?([xyz]?labels?|title)|legend")
_CODE = re.compile(r"\s*(?:def |class |import |from \S+ import|[%!](?!%)|pip |@)")


def prose_in_code(source: str) -> Iterator[str]:
    """Yield each piece of a code cell that could be an answer in words."""
    blocks = code_blocks(source)
    in_function = {line for block in blocks if block.functions for line in block.lines}

    def is_prose(text: str, line: int) -> bool:
        fewest = FEWEST_IN_FUNCTION if line in in_function else FEWEST_WORDS
        return len(_WORD.findall(text)) >= (fewest if blocks else 0)

    run: list[str] = []
    for number, line in enumerate([*source.split("\n"), ""], 1):
        if comment := "#" in line and _COMMENT.match(line):
            run.append(comment[1])
        elif run:
            text, run = "\n".join(run).strip(), []
            if is_prose(text, number - 1) and not _is_code(text):
                yield text
    for block in blocks:
        if (strings := _strings(block.text)) is None:
            if not _CODE.match(block.text) and is_prose(block.text, 0):
                yield block.text
            continue
        for text in strings:
            if is_prose(text, block.lines[0]) and (" " in text or not text.isascii()):
                yield text.strip()


@lru_cache(maxsize=256)  # each written question asks again
def _strings(code: str) -> list[str] | None:
    """Return the strings in some code, other than a plot's labels, or None if it is not Python."""
    if (tree := parse(code)) is None:
        return None
    nodes = list(ast.walk(tree)) if "'" in code or '"' in code else []
    labels = {part for node in nodes if _is_label(node) for part in ast.walk(node)}
    constants = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in labels)
    return [value for value in constants if isinstance(value, str)]


def _is_label(node: ast.AST) -> bool:
    name = node.arg if isinstance(node, ast.keyword) else None
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        name = node.func.attr
    return bool(name and _LABEL.fullmatch(name))


def _is_code(text: str) -> bool:
    """Return whether a comment is code that was switched off. Some sentences parse as Python."""
    tree = parse(text)
    signs = ast.Call | ast.Import | ast.ImportFrom | ast.FunctionDef | ast.Return
    return tree is not None and any(isinstance(node, signs) for node in ast.walk(tree))
