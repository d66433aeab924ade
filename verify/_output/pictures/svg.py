"""Making matplotlib's SVG small, and fit to stand beside other pictures in a page."""

from __future__ import annotations

import re
from xml.etree import ElementTree

_SVG = "http://www.w3.org/2000/svg"
_XLINK = "http://www.w3.org/1999/xlink"
_REFERENCE = re.compile(r"(?:(?<=url\(#)|(?<=^#))[\w.-]+")
_LONG_NUMBER = re.compile(r"-?\d+\.\d{3,}")


def tidy(drawn: bytes, prefix: str, label: str = "") -> str:
    """Ids start with `prefix`. Only attributes are rewritten, never text, which may hold users' names."""
    root = ElementTree.fromstring(drawn)
    for parent in list(root.iter()):
        # matplotlib's style rule selects `*`, which inline would mean the whole page.
        parent[:] = [child for child in parent if child.tag not in (f"{{{_SVG}}}metadata", f"{{{_SVG}}}style")]
    used = dict.fromkeys(
        name for element in root.iter() for value in element.attrib.values() for name in _REFERENCE.findall(value)
    )
    defined = {element.get("id") for element in root.iter()}
    ids = {name: f"{prefix}-{place}" for place, name in enumerate(name for name in used if name in defined)}
    for element in root.iter():
        element.tag, element.tail = element.tag.rpartition("}")[2], None
        if len(element):
            element.text = None
        attributes = {}
        for key, value in element.attrib.items():
            if key == "id":
                if value in ids:
                    attributes[key] = ids[value]
            elif key in ("d", "x", "y"):
                attributes[key] = " ".join(_LONG_NUMBER.sub(lambda m: f"{float(m[0]):.2f}", value).split())
            else:
                attributes[key.replace(f"{{{_XLINK}}}", "xlink:")] = _REFERENCE.sub(
                    lambda m: ids.get(m[0], m[0]), value
                )
        element.attrib = attributes
    root.attrib |= {"xmlns": _SVG, "xmlns:xlink": _XLINK, "stroke-linejoin": "round"}
    if label:
        root.attrib |= {"role": "img", "aria-label": label}
    return ElementTree.tostring(root, encoding="unicode") + "\n"
