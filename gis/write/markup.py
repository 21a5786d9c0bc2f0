"""Users' text inside XML."""

from __future__ import annotations

import html
import re

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def escaped(value: object) -> str:
    return html.escape(_NOT_IN_XML.sub(" ", "" if value is None else str(value)))
