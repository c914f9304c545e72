"""Turns replies into the types of camber.results. Fields that a later binary adds are passed over."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Union

from camber.results import Gradients, Optimum, Output, Point, Result, Slopes, Values

Json = Union[None, bool, float, str, Sequence["Json"], Mapping[str, "Json"]]


def table(value: Json) -> Mapping[str, Json]:
    assert isinstance(value, Mapping)
    return value


def items(value: Json) -> Sequence[Json]:
    assert isinstance(value, list)
    return value


def number(value: Json, absent: float = math.nan) -> float:
    """JSON has null for a number that is not finite."""
    return float(value) if isinstance(value, (int, float)) else absent


def numbers(value: Json, absent: float = math.nan) -> list[float]:
    return [number(item, absent) for item in items(value)]


def point(value: Json) -> Point:
    own = table(value)
    mach, alpha, cl, cd, cm, root_bending = (number(own[name]) for name in ("mach", "alpha", "cl", "cd", "cm", "root_bending"))
    error_bar = {name: number(bar) for name, bar in table(own["error_bar"]).items()}
    return Point(mach, alpha, cl, cd, cm, root_bending, error_bar, str(own["failure"]))


def values(value: Json) -> Values:
    own = table(value)
    return Values(number(own["objective"]), numbers(own["constraints"]), [point(p) for p in items(own["points"])])


def slopes(value: Json) -> Slopes:
    own = table(value)
    return Slopes(numbers(own["objective"]), [numbers(row) for row in items(own["constraints"])])


def gradients(value: Json) -> Gradients:
    by_design = slopes(value)
    return Gradients(by_design.objective, by_design.constraints, slopes(table(value)["by_mach"]), slopes(table(value)["by_alpha"]))


def output(value: Json) -> Output:
    own = table(value)
    return Output(number(own["value"]), numbers(own["gradient"]), number(own["by_mach"]), number(own["by_alpha"]))


def optimum(value: Json) -> Optimum:
    own = table(value)
    initial, objective, error_bar, iterations = (
        number(own[name]) for name in ("initial_objective", "objective", "error_bar", "iterations")
    )
    return Optimum(numbers(own["variables"]), initial, objective, error_bar, int(iterations))


def result(value: Json) -> Result:
    own = table(value)
    return Result(
        converged=bool(own["converged"]),
        reason=str(own["reason"]),
        points=[point(p) for p in items(own["points"])],
        optimum=optimum(own["optimum"]) if own["optimum"] else None,
        gradients={name: numbers(row) for name, row in table(own["gradients"]).items()},
        summary=str(own["summary"]),
    )
