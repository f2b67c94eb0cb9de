"""Charts, plans and photos on the page."""

import gc
import io
import math
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise

from PIL import Image
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from server.exchange.report.style import BOLD, ONE_AT_A_TIME, REGULAR, printable
from server.store.photos.scans import PDFIUM
from survey_forms.types.drawings import Drawing, Shape

_PIXELS_PER_POINT = 3
_NEAR_A_CUT = 50

FindPhoto = Callable[[str], bytes | None]

# ASCII85 would make every picture a quarter larger.
rl_config.useA85 = 0


class DrawingBox(Flowable):
    """A drawing of survey_forms.drawing.primitives, as large as fits the box."""

    def __init__(self, drawing: Drawing, width: float, height: float) -> None:
        super().__init__()
        scale = min(width / drawing["width"], height / drawing["height"])
        self.drawing = drawing
        self.width, self.height = drawing["width"] * scale, drawing["height"] * scale

    def draw(self) -> None:
        paint_drawing(self.canv, self.drawing, self.width, self.height)


def in_slices(drawing: Drawing, tallest: float) -> list[Drawing]:
    """A tall chart as several of about equal height, cut where no label or bar is. Shrunk, it would be unreadable."""
    count = math.ceil(drawing["height"] / tallest)
    spans = [_span(shape) for shape in drawing["shapes"]]
    small = [(top, bottom) for top, bottom in spans if bottom - top < _NEAR_A_CUT]

    def cut_near(wanted: float) -> float:
        return min(
            (wanted - step for step in range(_NEAR_A_CUT)), key=lambda y: sum(a - 1 < y < b + 1 for a, b in small)
        )

    cuts = [0, *(cut_near(drawing["height"] * part / count) for part in range(1, count)), drawing["height"]]
    slices = []
    for top, bottom in pairwise(cuts):
        shown = [shape for shape, (a, b) in zip(drawing["shapes"], spans, strict=True) if a <= bottom and b >= top]
        slices.append(drawing | {"top": top, "height": bottom - top, "shapes": shown})
    return slices


def _span(shape: Shape) -> tuple[float, float]:
    match shape["shape"]:
        case "text":
            return shape["y"] - shape["size"] * 0.8, shape["y"] + shape["size"] * 0.25
        case "rect":
            return shape["y"], shape["y"] + shape["height"]
        case "polygon" if shape["points"]:
            heights = [y for _x, y in shape["points"]]
            return min(heights), max(heights)
    return -math.inf, math.inf


class PhotoBox(Flowable):
    """An upright JPEG with its marks."""

    def __init__(self, jpeg: bytes, marks: Drawing | None, width: float, height: float) -> None:
        super().__init__()
        with Image.open(io.BytesIO(jpeg)) as picture:
            scale = min(width / picture.width, height / picture.height)
            self.width, self.height = picture.width * scale, picture.height * scale
        self.jpeg, self.marks = jpeg, marks

    def draw(self) -> None:
        self.canv.drawImage(ImageReader(io.BytesIO(self.jpeg)), 0, 0, self.width, self.height)
        # The reader has decoded the picture and refers to itself, so only the garbage collector frees its pixels.
        gc.collect(generation=1)
        if self.marks:
            paint_drawing(self.canv, self.marks, self.width, self.height)


def as_image(box: DrawingBox | PhotoBox, kind: str) -> io.BytesIO:
    """As a PNG or JPEG, painted as it is in a PDF."""
    import pypdfium2

    page, image = io.BytesIO(), io.BytesIO()
    with ONE_AT_A_TIME:
        canvas = Canvas(page, (box.width, box.height))
        box.drawOn(canvas, 0, 0)
        canvas.save()
        with PDFIUM, closing(pypdfium2.PdfDocument(page.getvalue())) as document:
            document[0].render(scale=_PIXELS_PER_POINT).to_pil().convert("RGB").save(image, kind)
    image.seek(0)
    return image


def paint_drawing(canvas: Canvas, drawing: Drawing, width: float, height: float) -> None:
    """Fill the box whose lower left corner is the origin. As in SVG, what falls outside is cut off."""
    canvas.saveState()
    box = canvas.beginPath()
    box.rect(0, 0, width, height)
    canvas.clipPath(box, stroke=0)
    canvas.translate(0, height)
    canvas.scale(width / drawing["width"], -height / drawing["height"])
    canvas.translate(0, -drawing.get("top", 0))
    canvas.setLineJoin(1)
    for shape in drawing["shapes"]:
        canvas.saveState()
        _paint_shape(canvas, shape)
        canvas.restoreState()
    canvas.restoreState()


def _paint_shape(canvas: Canvas, shape: Shape) -> None:
    fill, stroke = int(bool(shape.get("fill"))), int(bool(shape.get("stroke")))
    opacity = shape.get("opacity", 1)
    if fill:
        canvas.setFillColor(HexColor(shape["fill"]), opacity)
    if stroke:
        canvas.setStrokeColor(HexColor(shape["stroke"]), opacity)
        canvas.setLineWidth(shape.get("stroke_width", 1))
        canvas.setDash(list(shape.get("dash") or ()))
    match shape["shape"]:
        case "rect":
            canvas.rect(shape["x"], shape["y"], shape["width"], shape["height"], stroke, fill)
        case "circle":
            canvas.circle(shape["cx"], shape["cy"], shape["r"], stroke, fill)
        case "line":
            canvas.line(shape["x1"], shape["y1"], shape["x2"], shape["y2"])
        case "text":
            _paint_text(canvas, shape)
        case "polyline" | "polygon" if shape["points"]:
            path = canvas.beginPath()
            path.moveTo(*shape["points"][0])
            for point in shape["points"][1:]:
                path.lineTo(*point)
            if shape["shape"] == "polygon":
                path.close()
            canvas.drawPath(path, stroke, fill)


def _paint_text(canvas: Canvas, shape: Shape) -> None:
    canvas.translate(shape["x"], shape["y"])
    canvas.rotate(shape["rotate"])
    canvas.scale(1, -1)
    canvas.setFont(BOLD if shape["bold"] else REGULAR, shape["size"])
    write = {"start": canvas.drawString, "middle": canvas.drawCentredString, "end": canvas.drawRightString}
    write[shape["anchor"]](0, 0, printable(shape["text"].replace("\n", " ")))
