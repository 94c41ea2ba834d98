"""Writes api.md from the docstrings of the public names, which are those in a module's `__all__`."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "api.md"
FOLDERS = ("verify", "papers", "formats", "numerics", "render", "derivations", "cli")
INTRODUCTION = """# Reference of the public API

`python docs/make_api.py` writes this page from the docstrings. [Python and notebooks](python.md) shows the main uses.
"""


def public_modules() -> Iterator[str]:
    """Read from the source, so that no private module is imported. A package comes before its modules."""
    for folder in FOLDERS:
        for path in sorted((ROOT / folder).rglob("*.py"), key=_parts):
            if _exported(ast.parse(path.read_text(encoding="utf-8"))):
                yield ".".join(("emproof", *_parts(path)))


def _parts(path: Path) -> tuple[str, ...]:
    return tuple(part for part in path.relative_to(ROOT).with_suffix("").parts if part != "__init__")


def _exported(tree: ast.Module) -> bool:
    for node in tree.body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and ast.unparse(node).startswith("__all__"):
            return node.value is not None and bool(ast.literal_eval(node.value))
    return False


def _signature(node: ast.FunctionDef, namespace: dict[str, object]) -> str:
    """Without annotations, and with the value of each default that is a named number."""

    def shown(default: ast.expr | None) -> ast.expr | None:
        value = namespace.get(default.id) if isinstance(default, ast.Name) else None
        return ast.Constant(value) if isinstance(value, int | float) else default

    arguments = node.args
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    arguments.args = [argument for argument in arguments.args if argument.arg not in ("self", "cls")]
    arguments.defaults = list(map(shown, arguments.defaults))
    arguments.kw_defaults = list(map(shown, arguments.kw_defaults))
    return f"({ast.unparse(arguments)})"


def _members(node: ast.ClassDef, namespace: dict[str, object]) -> Iterator[str]:
    for member, after in pairwise([*node.body, None]):
        follows = after.value if isinstance(after, ast.Expr) else None
        text = follows.value if isinstance(follows, ast.Constant) else None
        if isinstance(member, ast.FunctionDef):
            is_property = any("property" in ast.unparse(mark) for mark in member.decorator_list)
            name = member.name + ("" if is_property else _signature(member, namespace))
            text = ast.get_docstring(member)
        elif isinstance(member, ast.AnnAssign):
            name = f"{ast.unparse(member.target)}: {ast.unparse(member.annotation)}"
        elif isinstance(member, ast.Assign):
            name = ast.unparse(member.targets[0])
        else:
            continue
        if not name.startswith("_"):
            yield f"- `{name}`" + (f": {' '.join(text.split())}" if text else "")


def entry(name: str, thing: object) -> str:
    if not (inspect.isclass(thing) or inspect.isfunction(thing)):
        return f"### `{name}`\n\nA constant or a type.\n"
    thing = inspect.unwrap(thing)
    node, namespace = ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0], vars(sys.modules[thing.__module__])
    if isinstance(node, ast.FunctionDef):
        parts = [f"### `{name}{_signature(node, namespace)}`", ast.get_docstring(node)]
    else:
        starts = [each for each in node.body if isinstance(each, ast.FunctionDef) and each.name == "__init__"]
        heading = f"### class `{name}{''.join(_signature(start, namespace) for start in starts)}`"
        parts = [heading, ast.get_docstring(node), "\n".join(_members(node, namespace))]
    return "\n\n".join(filter(None, parts)) + "\n"


def page() -> str:
    """Each name stands once, under the first module that offers it."""
    sections, seen = [INTRODUCTION], set()
    for module in map(import_module, public_modules()):
        fresh = {name: getattr(module, name) for name in module.__all__}
        fresh = {name: thing for name, thing in fresh.items() if (name, id(thing)) not in seen}
        seen.update((name, id(thing)) for name, thing in fresh.items())
        if fresh:
            sections.append(f"## `{module.__name__}`\n\n{inspect.getdoc(module).partition(chr(10) * 2)[0]}\n")
            sections += (entry(name, thing) for name, thing in fresh.items())
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
