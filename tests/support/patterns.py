"""Finds a package's regular expressions, and makes from each the texts that are likeliest to make it backtrack."""

import ast
import gc
import importlib
import pkgutil
import random
import re
from pathlib import Path
from re import _compiler, _constants, _parser
from types import BuiltinMethodType, FunctionType
from typing import NamedTuple

# These try one position. Every other method may try them all.
ANCHORED = {"match", "fullmatch"}
METHODS = ANCHORED | {"search", "findall", "finditer", "split", "sub", "subn"}
# A character class is spelled with those of these that it holds.
ALPHABET = "aex A1_\n\t.,-/:;=@#&*'\"<>()[]{}\\|+%!?$~é中\0"
# This many random ways through a pattern reach nearly all of its branches.
WALKS = 12
# A repeat that needs more copies than this gets them when it is pumped.
MAX_COPIES = 10
REPEATS = (_constants.MAX_REPEAT, _constants.MIN_REPEAT, _constants.POSSESSIVE_REPEAT)
ONE_CHARACTER = (_constants.NOT_LITERAL, _constants.ANY, _constants.IN)
CONTAINERS = (list, tuple, set, frozenset, dict)


class Use(NamedTuple):
    module: str
    name: str
    pattern: re.Pattern
    method: str

    def run(self, text):
        if isinstance(self.pattern.pattern, bytes):
            text = text.encode()
        if self.method in ANCHORED | {"search"}:
            return getattr(self.pattern, self.method)(text)
        return self.pattern.findall(text)


class Pump(NamedTuple):
    """A text of any length: a start, one piece again and again, and an end that spoils the match."""

    start: str
    piece: str
    end: str = "\1\n\1"

    def text(self, length):
        return self.start + self.piece * (length // len(self.piece)) + self.end


def uses_in(package):
    """Returns the patterns that the package's modules hold, however deep, and those that their calls spell out."""
    names = [found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    uses = {}
    for module in [importlib.import_module(name) for name in names if not name.endswith("__main__")]:
        tree = ast.parse(Path(module.__file__).read_text("utf-8"))
        for use in [*held_by(module, tree), *spelled_out_in(module, tree)]:
            uses.setdefault((use.pattern, use.method), use)
    return list(uses.values())


def held_by(module, tree):
    imported = {alias.asname or alias.name for node in nodes(tree, ast.ImportFrom) for alias in node.names}
    for name, value in vars(module).items():
        if name in imported or name.startswith("__"):
            continue
        for pattern, method in patterns_inside(value, module.__name__, set()):
            for used in [method] if method else methods_called_on(name, tree):
                yield Use(module.__name__, name, pattern, used)


def patterns_inside(value, module_name, seen):
    """Yields each pattern with its method, or with None if it is not bound to one."""
    if id(value) in seen:
        return
    seen.add(id(value))
    parts = []
    if isinstance(value, re.Pattern):
        yield value, None
    elif isinstance(value, BuiltinMethodType) and isinstance(value.__self__, re.Pattern):
        yield value.__self__, value.__name__
    elif isinstance(value, FunctionType):
        parts = [*(value.__defaults__ or ()), *gc.get_referents(*(value.__closure__ or ()))]
    elif isinstance(value, type):
        parts = vars(value).values() if value.__module__ == module_name else []
    elif isinstance(value, CONTAINERS) or package_of(type(value).__module__) == package_of(module_name):
        parts = gc.get_referents(value)
    for part in parts:
        yield from patterns_inside(part, module_name, seen)


def package_of(module_name):
    return module_name.partition(".")[0]


def methods_called_on(name, tree):
    called = {node.attr for node in nodes(tree, ast.Attribute) if getattr(node.value, "id", None) == name}
    return sorted(called & METHODS) or ["findall"]


def spelled_out_in(module, tree):
    """Finds calls such as `re.sub("a+", ...)`, which compile their pattern when they run."""
    for call in nodes(tree, ast.Call):
        owner, _, method = ast.unparse(call.func).rpartition(".")
        if owner == "re" and method in METHODS and isinstance(call.args[0], ast.Constant):
            yield Use(module.__name__, f"line {call.lineno}", re.compile(call.args[0].value), method)


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def pumps_for(pattern):
    """A search is slow where a match gets far and then fails. So each part of a match is repeated, and each start."""
    tree = _parser.parse(pattern.pattern, pattern.flags)
    chance = random.Random(0)
    pumps = set()
    for _ in range(WALKS):
        start = ""
        for piece in filter(None, pieces_of(tree, chance)):
            pumps.add(Pump(start, piece))
            pumps.add(Pump("", start + piece))
            start += piece
    return sorted(pumps)


def pieces_of(tree, chance):
    """Returns a text that the pattern is likely to match, in one piece for each literal, class and repeat."""
    pieces = []
    for node in tree:
        kind, value = node
        if kind is _constants.LITERAL:
            pieces.append(chr(value))
        elif kind in ONE_CHARACTER:
            pieces.append(member_of(node, tree.state, chance))
        elif kind in REPEATS:
            fewest, most, body = value
            inner = pieces_of(body, chance)
            # The body's own parts are repeated, and so is the whole of it.
            pieces += inner
            if most > 1:
                pieces += ["".join(inner)] * min(max(fewest - 1, 1), MAX_COPIES)
        elif kind is _constants.BRANCH:
            pieces += pieces_of(chance.choice(value[1]), chance)
        elif kind is _constants.SUBPATTERN:
            pieces += pieces_of(value[-1], chance)
        elif kind is _constants.ATOMIC_GROUP:
            pieces += pieces_of(value, chance)
        elif kind in (_constants.ASSERT, _constants.ASSERT_NOT) and chance.random() < 0.5:
            pieces += pieces_of(value[1], chance)
    return pieces


def member_of(node, state, chance):
    matches = _compiler.compile(_parser.SubPattern(state, [node])).match
    return chance.choice([character for character in ALPHABET if matches(character)] or [""])
