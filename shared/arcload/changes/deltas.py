"""The exact steps from one JSON value to another, by which old revisions are kept small."""

from typing import Any

Steps = list[list[Any]]
"""[path] deletes a field, [path, value] sets one, and [path, first, end, rows] replaces rows."""


def delta(source: Any, target: Any, path: tuple[str | int, ...] = ()) -> Steps:
    """The steps between two objects. It is quick where they share their unchanged parts."""
    if source is target or source == target:
        return []
    if isinstance(source, dict) and isinstance(target, dict):
        steps: Steps = [[(*path, key)] for key in source if key not in target]
        for key, value in target.items():
            is_new = key not in source
            steps += [[(*path, key), value]] if is_new else delta(source[key], value, (*path, key))
        return steps
    if isinstance(source, list) and isinstance(target, list):
        return _list_delta(source, target, path)
    return [[path, target]]


def _list_delta(source: list[Any], target: list[Any], path: tuple[str | int, ...]) -> Steps:
    if len(source) == len(target):
        pairs = enumerate(zip(source, target, strict=True))
        return [step for index, pair in pairs for step in delta(*pair, (*path, index))]
    first = _common_length(source, target)
    last = _common_length(source[first:][::-1], target[first:][::-1])
    return [[path, first, len(source) - last, target[first : len(target) - last]]]


def _common_length(one: list[Any], other: list[Any]) -> int:
    unlike = (index for index, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(unlike, min(len(one), len(other)))


def apply_delta(document: Any, steps: Steps) -> None:
    """Take the steps, in place."""
    for (*way, last), *arguments in steps:
        parent = document
        for key in way:
            parent = parent[key]
        match arguments:
            case []:
                del parent[last]
            case [value]:
                parent[last] = value
            case [first, end, rows]:
                parent[last][first:end] = rows
