"""The names and arguments of release 0.1.0, as released.txt lists them. Later versions may only add to them."""

import ast
import builtins
import functools
import importlib
import inspect
from inspect import Parameter
from pathlib import Path

import pytest

import chiasm

LINES = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines()
BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def find(name):
    module = chiasm
    if name.startswith("spark."):
        pytest.importorskip("pyspark")
        module, name = importlib.import_module("chiasm.spark"), name.removeprefix("spark.")
    assert name.startswith("__") or name.partition(".")[0] in module.__all__
    return functools.reduce(getattr, name.split("."), module)


def changes(then, now):
    """The parameters for which a call that suited the signature `then` would fail, or mean something else, `now`."""
    then, now = then.parameters, now.parameters
    for place, old in enumerate(then.values()):
        if old.kind in VARIADIC:
            if all(new.kind != old.kind for new in now.values()):
                yield old.name
            continue
        new = now.get(old.name)
        if (
            new is None
            or new.kind not in (old.kind, Parameter.POSITIONAL_OR_KEYWORD)
            or (old.kind in BY_POSITION and list(now).index(old.name) != place)
            or old.default not in (Parameter.empty, new.default)
        ):
            yield old.name
    for new in now.values():
        if new.name not in then and new.kind not in VARIADIC and new.default is Parameter.empty:
            yield new.name


def signature(parameters):
    return inspect.signature(eval(f"lambda {parameters}: None"))


@pytest.mark.parametrize("line", [line for line in LINES if not line.startswith("#")])
def test_a_released_name_stays(line):
    kind, name, rest = (*line.split(" ", 2), "")[:3]
    if kind == "call":
        assert not list(changes(signature(rest[1:-1]), inspect.signature(find(name))))
    elif kind == "class":
        for base in rest.split():
            assert issubclass(find(name), getattr(builtins, base, None) or find(base))
    elif kind == "field":
        owner, _, field = name.rpartition(".")
        assert hasattr(find(owner), field) or field in fields(find(owner))
    else:
        assert kind == "value"
        assert not callable(find(name))


def fields(owner):
    """The attributes that a class declares, or that its methods set."""
    tree = ast.parse(inspect.getsource(owner))
    stored = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    return {*inspect.get_annotations(owner), *(node.attr for node in stored)}


@pytest.mark.parametrize(
    ("now", "changed"),
    [
        ("a, b=1, new=0, *, c=2, newer=0, **options", []),
        ("a, b=2, *, c=2, **options", ["b"]),
        ("a, new=0, b=1, *, c=2, **options", ["b"]),
        ("a, *, b=1, c=2, **options", ["b"]),
        ("a, b=1, *, c, **options", ["c"]),
        ("a, b=1, *, c=2, new, **options", ["new"]),
        ("a, b=1, *, c=2", ["options"]),
        ("z, b=1, *, c=2, **options", ["a", "z"]),
    ],
)
def test_only_additions_pass(now, changed):
    assert list(changes(signature("a, b=1, *, c=2, **options"), signature(now))) == changed
