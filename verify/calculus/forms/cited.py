"""A closed form, with the classical results that it rests on."""

from collections.abc import Iterable
from typing import NamedTuple

from emproof.verify.language.tree import Expr, add


class Cited(NamedTuple):
    expr: Expr
    lemmas: frozenset[str] = frozenset()

    def times(self, factor: Expr) -> "Cited":
        return Cited(factor * self.expr, self.lemmas)

    def citing(self, lemmas: Iterable[str]) -> "Cited":
        return Cited(self.expr, self.lemmas.union(lemmas))


def total(parts: Iterable[Cited]) -> Cited:
    listed = list(parts)
    return Cited(add(*(part.expr for part in listed)), frozenset().union(*(part.lemmas for part in listed)))


def with_operands(node: Expr, operands: Iterable[Cited]) -> Cited:
    exprs, lemmas = zip(*operands, strict=True)
    return Cited(node.with_args(exprs), frozenset().union(*lemmas))
