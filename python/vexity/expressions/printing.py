"""An expression as Python text, and as LaTeX for notebooks."""

import re
from typing import Any

import numpy as np

from vexity.expressions.constant import Constant
from vexity.expressions.expression import Expression
from vexity.expressions.steps import Step

_MOST_ENTRIES_SHOWN = 12
_MOST_TERMS_SHOWN = 40
_MOST_PIECES = 400
_MOST_DEPTH = 40

_SUM, _PRODUCT, _UNARY, _POWER, _ATOM = range(5)
"""How tightly an operation binds."""

_GREEK = re.compile(
    "[Gg]amma|[Dd]elta|[Tt]heta|[Ll]ambda|[Ss]igma|[Pp][hs]?i|[Oo]mega|[Xx]i|alpha|beta|epsilon|z?eta|kappa|[mn]u|rho|tau|chi"
)


def numbers_text(constant: Constant) -> str:
    if constant.size > _MOST_ENTRIES_SHOWN:
        return f"<{' x '.join(map(str, constant.shape))} {'array' if constant.ndim > 1 else 'numbers'}>"
    value = Expression(constant._node, constant.shape).value
    if not constant.shape:
        return str(value.item())
    return " ".join(np.array2string(value, separator=", ", precision=4).split())


def _key_text(part: Any) -> str:
    if isinstance(part, slice):
        ends = ["" if end is None else str(end) for end in (part.start, part.stop)]
        return ":".join(ends if part.step is None else [*ends, str(part.step)])
    if isinstance(part, np.ndarray):
        return str(part.tolist()) if part.size <= _MOST_ENTRIES_SHOWN else f"<{part.size} indices>"
    return "..." if part is ... else str(part)


def _scales(product: Step) -> bool:
    """Whether a factor is known to be a scalar. Only the records of leaves have a shape."""
    return any(getattr(factor, "shape", None) == () for factor in product.args)


class _Printer:
    """Python's notation. A shared step is printed wherever it occurs, so the output is limited."""

    dots = "..."

    def __init__(self, with_labels: bool = False) -> None:
        self.with_labels = with_labels
        self.pieces = 0
        self.depth = 0

    def show(self, item: Any, context: int = _SUM) -> str:
        self.pieces += 1
        if self.pieces > _MOST_PIECES or self.depth > _MOST_DEPTH:
            return self.dots
        if self.is_labelled(item):
            return self.word(item._label)
        self.depth += 1
        text, binding = self.of_step(item) if isinstance(item, Step) else (self.of_other(item), _ATOM)
        self.depth -= 1
        if text.startswith("-"):
            binding = min(binding, _UNARY)
        return text if binding >= context else self.bracketed(text)

    def is_labelled(self, item: Any) -> bool:
        return self.with_labels and getattr(item, "_label", None) is not None

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def of_other(self, item: Any) -> str:
        if isinstance(item, list | tuple):
            items = [self.show(entry) for entry in item[:_MOST_TERMS_SHOWN]] + [self.dots] * (
                len(item) > _MOST_TERMS_SHOWN
            )
            return f"[{', '.join(items)}]" if isinstance(item, list) else self.bracketed(", ".join(items))
        return repr(item) if isinstance(item, str) else str(item)

    def of_step(self, step: Step) -> tuple[str, int]:
        name, args = step.name, step.args
        if name in ("add", "subtract"):
            return self.of_sum(step), _SUM
        if name == "negate":
            return "-" + self.show(args[0], _PRODUCT), _UNARY
        if name == "index":
            key = args[1] if isinstance(args[1], tuple) else (args[1],)
            return self.indexed(args[0], ", ".join(map(_key_text, key))), _ATOM
        if name == "part_of_model":
            return self.word(args[0].nodes[args[1]].text), _SUM
        return self.of_operator(step) or (self.call(step), _ATOM)

    def of_sum(self, step: Step) -> str:
        # A sum from a loop is as deep as it is long.
        terms: list[tuple[str, Any]] = []
        first: Any = step
        while isinstance(first, Step) and first.name in ("add", "subtract") and not self.is_labelled(first):
            terms.append((" + " if first.name == "add" else " - ", first.args[1]))
            first = first.args[0]
        shown = terms[: -_MOST_TERMS_SHOWN - 1 : -1]
        text = self.show(first) + "".join(sign + self.show(term, _PRODUCT) for sign, term in shown)
        return text if len(shown) == len(terms) else f"{text} + {self.dots}"

    def of_operator(self, step: Step) -> tuple[str, int] | None:
        name, args = step.name, step.args
        if name == "transpose" and len(args) == 1 and not step.kwargs:
            return self.show(args[0], _ATOM) + ".T", _ATOM
        if name == "power" and len(args) == 2:
            return f"{self.show(args[0], _ATOM)} ** {self.show(args[1], _UNARY)}", _POWER
        symbol = "*" if name == "multiply" and _scales(step) else {"matmul": "@", "divide": "/"}.get(name)
        return (f"{self.show(args[0], _PRODUCT)} {symbol} {self.show(args[1], _UNARY)}", _PRODUCT) if symbol else None

    def indexed(self, base: Any, key: str) -> str:
        return f"{self.show(base, _ATOM)}[{key}]"

    def word(self, text: str) -> str:
        return text

    def call(self, step: Step) -> str:
        args = list(step.args)
        while args and args[-1] is None:
            args.pop()
        options = [f"{self.word(key)}={self.show(value)}" for key, value in (step.kwargs or {}).items()]
        return self.word(step.name) + self.bracketed(", ".join([*map(self.show, args), *options]))


class _LatexPrinter(_Printer):
    dots = r"\dots"

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def word(self, text: str) -> str:
        plain = re.sub(r"[\\{}^~$#%&]", " ", text).replace("_", r"\_").replace(" ", r"\ ")
        return rf"\mathrm{{{plain}}}"

    def of_other(self, item: Any) -> str:
        if isinstance(item, Constant) and item._name is None:
            return self.of_numbers(item)
        if isinstance(item, Expression):
            return self.of_name(item.name())
        if hasattr(item, "_latex"):
            return str(item._latex())
        return super().of_other(item) if isinstance(item, list | tuple | int | float) else self.word(str(item))

    def of_name(self, name: str) -> str:
        match = re.fullmatch(r"([A-Za-z]+)_?(\d*)", name)
        if match is None:
            return self.word(name)
        stem, number = match.groups()
        stem = stem if len(stem) == 1 else "\\" + stem if _GREEK.fullmatch(stem) else self.word(stem)
        return f"{stem}_{{{number}}}" if number else stem

    def of_numbers(self, constant: Constant) -> str:
        if constant.size > _MOST_ENTRIES_SHOWN or constant.ndim > 2 or constant.size == 0:
            return r"\left[" + r" \times ".join(map(str, constant.shape)) + r"\right]"
        value = Expression(constant._node, constant.shape).value
        rows = [" & ".join(f"{entry:.4g}" for entry in row) for row in value.reshape(constant._node.rows, -1)]
        text = r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}" if constant.shape else rows[0]
        return text.replace("inf", r"\infty")

    def indexed(self, base: Any, key: str) -> str:
        return f"{{{self.show(base, _ATOM)}}}_{{{key}}}"

    def of_operator(self, step: Step) -> tuple[str, int] | None:
        if step.kwargs:
            return None
        match (step.name, *step.args):
            case ("matmul", a, b):
                return rf"{self.show(a, _PRODUCT)} \, {self.show(b, _POWER)}", _PRODUCT
            case ("multiply", a, b):
                symbol = r"\cdot" if _scales(step) else r"\odot"
                return f"{self.show(a, _PRODUCT)} {symbol} {self.show(b, _POWER)}", _PRODUCT
            case ("divide", a, b):
                return rf"\frac{{{self.show(a)}}}{{{self.show(b)}}}", _POWER
            case ("power", a, b):
                return f"{{{self.show(a, _ATOM)}}}^{{{self.show(b)}}}", _POWER
            case ("square" | "transpose" as name, a):
                return f"{{{self.show(a, _ATOM)}}}^" + ("2" if name == "square" else r"\top"), _POWER
            case ("sqrt", a):
                return rf"\sqrt{{{self.show(a)}}}", _ATOM
            case ("abs", a):
                return rf"\left|{self.show(a)}\right|", _ATOM
            case ("sum_squares" | "norm" | "norm2" | "norm1" | "norm_inf" as name, a):
                mark = {"sum_squares": "^2", "norm1": "_1", "norm_inf": r"_\infty"}.get(name, "_2")
                return rf"\left\|{self.show(a)}\right\|{mark}", _POWER
            case ("norm", a, p):
                order = r"\infty" if str(p).lower() == "inf" else self.show(p)
                return rf"\left\|{self.show(a)}\right\|_{{{order}}}", _POWER
        return None


def text(record: Any, with_labels: bool = False) -> str:
    return _Printer(with_labels).show(record)


def latex(record: Any) -> str:
    return _LatexPrinter(with_labels=True).show(record)
