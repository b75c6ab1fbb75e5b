"""Evaluates a sympy expression where it lives."""

from typing import Any


def read(answer: Any, symbols: list[str], rows: list[list[float]]) -> dict[str, Any]:
    import contextlib
    import re

    import mpmath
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

    operations = {getattr(sp, f): getattr(mpmath, f) for f in ("sin", "cos", "tan", "cot", "exp")}
    operations[sp.Add] = lambda *terms: mpmath.fsum(terms)
    operations[sp.Mul] = lambda *factors: mpmath.fprod(factors)
    operations[sp.Pow] = mpmath.power

    def quickly(part: Any, numbers: dict[Any, Any]) -> Any:
        """Do plain arithmetic in mpmath, which is ten times as quick as substituting in sympy."""
        if part.is_Symbol:
            return mpmath.mpf(numbers[part])
        if part.is_Rational:
            return mpmath.mpf(part.p) / part.q
        if part.is_Atom:
            return mpmath.mpf(part.evalf(30))
        return operations[part.func](*(quickly(inner, numbers) for inner in part.args))

    def value_of(part: Any, numbers: dict[Any, Any]) -> complex:
        with contextlib.suppress(ArithmeticError, KeyError, TypeError), mpmath.workdps(30):
            if mpmath.isfinite(value := quickly(part, numbers)):
                return complex(value)
        value = part.xreplace({s: sp.Float(number, 30) for s, number in numbers.items()})
        return complex(value) if value.evalf().is_finite else complex("nan")

    def value_at(row: list[float], spare: float) -> Any:
        numbers = {
            s: row[places[plain(s.name)]] if plain(s.name) in places else spare + i / 7
            for i, s in enumerate(free)
        }
        found = [value_of(part, numbers) for part in whole]
        return found if len(found) != 1 else found[0]

    if strays := [s.name for s in free if plain(s.name) not in places]:  # fine, if they cancel
        row = [1.3 + index / 9 for index in range(len(symbols))]
        if not np.allclose(value_at(row, 0.7), value_at(row, 1.9), 1e-9, 0, equal_nan=True):
            raise ValueError(f"It has {', '.join(strays)} in it. Use only {', '.join(symbols)}.")
    return {"value": [value_at(row, 0.7) for row in rows]}
