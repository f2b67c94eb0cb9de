"""Drawings, as survey_forms.drawing.primitives makes them. Their y runs down."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, bottom, right, top
Axes = tuple[list[float], list[float]]  # their positions along X, and along Y
Span = tuple[float, float]


class Shape(TypedDict, total=False):
    """`shape` names the function that made it, and the other keys are that function's arguments."""

    shape: str
    fill: str
    stroke: str
    stroke_width: float
    dash: Sequence[float]
    opacity: float
    x: float
    y: float
    width: float
    height: float
    x1: float
    y1: float
    x2: float
    y2: float
    cx: float
    cy: float
    r: float
    points: list[Point]
    text: str
    size: float
    anchor: str
    bold: bool
    rotate: float


class Drawing(TypedDict):
    """`top` is where a slice of a taller drawing begins."""

    width: float
    height: float
    title: str
    shapes: list[Shape]
    top: NotRequired[float]
