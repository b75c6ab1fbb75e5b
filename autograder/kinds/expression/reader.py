"""Evaluates a sympy expression where it lives."""

from typing import Any


def read(answer: Any, symbols: list[str], rows: list[list[float]]) -> dict[str, Any]:
    import re

    import numpy as np
    import sympy as sp
    from sympy.core.function import AppliedUndef

    if isinstance(answer, str):
        raise ValueError("It is text. Write it with the sympy symbols, and with no quotes.")
    is_several = isinstance(answer, list | tuple | sp.MatrixBase | sp.Tuple)
    parts = []
    for part in answer if is_several else [answer]:
        if isinstance(part, sp.Equality):  # v = ..., either way round
            sides = sorted(part.args, key=lambda side: isinstance(side, sp.Symbol | AppliedUndef))
            part = sides[0] if isinstance(sides[1], sp.Symbol | AppliedUndef) else part
        part = sp.Float(part) if isinstance(part, int | float) else part
        if not isinstance(part, sp.Expr):
            raise ValueError("It is not a sympy expression.")
        parts.append(part)
    whole = sp.Tuple(*parts)

    # A function r(t) counts as the symbol r, and its derivatives as r_dot and r_ddot.
    rates = [d for d in whole.atoms(sp.Derivative) if isinstance(d.expr, AppliedUndef)]
    names = {d: f"{d.expr.func}_{'d' * (d.derivative_count - 1)}dot" for d in rates}
    names |= {f: str(f.func) for f in whole.atoms(AppliedUndef)}
    whole = whole.xreplace({old: sp.Symbol(name) for old, name in names.items()})
    if whole.has(sp.Integral, sp.Derivative, sp.Limit, sp.Sum):
        raise ValueError("It has an integral, a derivative, a limit or a sum still to work out.")

    def plain(name: str) -> str:
        return re.sub(r"[\\{}_]", "", name)

    places = {plain(name): index for index, name in enumerate(symbols)}
    free = sorted(whole.free_symbols, key=str)

    def value_at(row: list[float], spare: float) -> Any:
        numbers = {
            s: row[places[plain(s.name)]] if plain(s.name) in places else spare + i / 7
            for i, s in enumerate(free)
        }
        values = whole.xreplace({s: sp.Float(number, 30) for s, number in numbers.items()})
        found = [complex(v) if v.evalf().is_finite else complex("nan") for v in values]
        return found if len(found) != 1 else found[0]

    if strays := [s.name for s in free if plain(s.name) not in places]:  # fine, if they cancel
        row = [1.3 + index / 9 for index in range(len(symbols))]
        if not np.allclose(value_at(row, 0.7), value_at(row, 1.9), 1e-9, 0, equal_nan=True):
            raise ValueError(f"It has {', '.join(strays)} in it. Use only {', '.join(symbols)}.")
    return {"value": [value_at(row, 0.7) for row in rows]}
