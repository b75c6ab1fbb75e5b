"""Redraws a student's picture as a small, plain one. The judge runs this text as a cell."""

import base64
import io
from xml.etree import ElementTree

from PIL import Image, ImageOps

FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
LONGER_SIDE = 1600
MOST_PIXELS = 60_000_000
LARGEST_PNG = 400_000  # bytes; a larger one is a photograph, and does better as a JPEG
LARGEST_SVG = 1_000_000
_SVG = "{http://www.w3.org/2000/svg}"
_ACTIVE = {"script", "foreignobject", "set", "animate", "handler", "iframe"}


def redraw(data: bytes) -> str:
    """Return a data URI for a picture, which may be given in base64."""
    if data[:200].lstrip().startswith(b"<"):
        return _data_uri("svg+xml", _without_scripts(data))
    if data[:200].isascii() and b"\0" not in data[:200]:
        decoded = base64.b64decode(data + b"==")
        if decoded[:200].lstrip().startswith(b"<"):
            return _data_uri("svg+xml", _without_scripts(decoded))
        data = decoded
    opened = Image.open(io.BytesIO(data), formats=FORMATS)
    opened.draft(None, (LONGER_SIDE, LONGER_SIDE))
    if opened.width * opened.height > MOST_PIXELS:
        raise ValueError("too many pixels")
    picture = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    picture.thumbnail((LONGER_SIDE, LONGER_SIDE))
    plain = Image.new("RGB", picture.size, "white")
    plain.paste(picture, mask=picture)
    plain.save(png := io.BytesIO(), "PNG", compress_level=3)
    if png.tell() <= LARGEST_PNG:
        return _data_uri("png", png.getvalue())
    plain.save(jpeg := io.BytesIO(), "JPEG", quality=85)
    return _data_uri("jpeg", jpeg.getvalue())


def _without_scripts(data: bytes) -> bytes:
    """Clean an SVG file. A browser also runs nothing in one that is shown by an `img` tag."""
    if len(data) > LARGEST_SVG or b"<!ENTITY" in data:
        raise ValueError("too large")
    root = ElementTree.fromstring(data)
    if root.tag != f"{_SVG}svg":
        raise ValueError("not an SVG file")
    for element in list(root.iter()):
        for child in list(element):
            if not child.tag.startswith(_SVG) or child.tag[len(_SVG) :].lower() in _ACTIVE:
                element.remove(child)
        for name, value in list(element.attrib.items()):
            is_link = name.endswith("href") and not value.startswith(
                ("#", "data:image/png", "data:image/jp")
            )
            if is_link or name.lower().startswith("on"):
                del element.attrib[name]
    return bytes(ElementTree.tostring(root))


def _data_uri(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
