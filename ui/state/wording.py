"""A message as a project stores it: as templates and their values, so that it reopens in the reader's language.

The templates are found again in the finished text. So messages stay plain strings for Qt and for programs, and those
that earlier versions stored as text are translated too. What fits no template is kept as it is.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from string import Formatter
from typing import Any, Callable, NamedTuple, Union

from ...solver.language import catalogue, spoken

# Text, or a list of parts. A part is text, or [template, {name: wording}].
Wording = Union[str, list]
Warnings = Mapping[str, list[list]]

_NUMBER = r"[-+]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?%?|inf|nan)"


class _Form(NamedTuple):
    """A template in one language. `clue` is its longest run of fixed words, and `weight` the length of them all."""

    template: str
    text: str
    clue: str
    weight: int
    is_sentence: bool


def wording_of(message: str) -> Wording:
    """The wording of a message in either language."""
    return _wording(message) if message else ""


def in_words(wording: Wording) -> str:
    """The message in the user's language."""
    if isinstance(wording, str):
        return wording
    return "".join(part if isinstance(part, str) else _filled(*part) for part in wording)


def with_messages(warnings: Warnings, changed: Callable[[Any], Any]) -> dict[str, list[list]]:
    """The standing warnings, with each one's message put through `wording_of` or `in_words`."""
    return {
        origin: [[code, changed(message), *rest] for code, message, *rest in rows] for origin, rows in warnings.items()
    }


def _filled(template: str, values: Mapping[str, Wording]) -> str:
    pieces = Formatter().parse(spoken(template))
    return "".join(words + (in_words(values[name]) if name else "") for words, name, _, _ in pieces)


@lru_cache(maxsize=4096)
def _wording(message: str) -> Wording:
    found = [_parsed(message, [each for each in forms if each.clue in message]) for forms in _forms()]
    return max(found, key=lambda each: each[1])[0]


def _parsed(text: str, forms: Sequence[_Form]) -> tuple[Wording, int]:
    """The text's wording, and how many of its letters the templates account for. The wordiest is taken first."""
    for form in (each for each in forms if each.clue in text):
        if (match := _pattern(form, "?").search(text)) is None:
            continue
        after = _parsed(text[match.end() :], forms)
        # A full stop within a name does not end the sentence.
        if after[0] and not after[1] and (longer := _pattern(form, "").search(text)):
            match, after = longer, _parsed(text[longer.end() :], forms)
        before = _parsed(text[: match.start()], forms)
        values = {name: _parsed(value, forms) for name, value in match.groupdict().items()}
        own = [form.template, {name: value for name, (value, _) in values.items()}]
        weight = form.weight + sum(each for _, each in (before, after, *values.values()))
        return [*_parts(before[0]), own, *_parts(after[0])], weight
    return text, 0


def _parts(wording: Wording) -> list:
    return wording if isinstance(wording, list) else [wording] * bool(wording)


@lru_cache(maxsize=1)
def _forms() -> list[list[_Form]]:
    """For each language, the sentences and the phrases that have blanks. A bare label might be a user's own word."""
    languages: list[list[_Form]] = [[], []]
    for template, chinese in catalogue().items():
        is_sentence = template.endswith(".")
        for forms, text in zip(languages, (template, chinese)) if is_sentence or "{" in template else ():
            fixed = [words for words, _, _, _ in Formatter().parse(text)]
            if re.search(r"\w", "".join(fixed)):
                forms.append(_Form(template, text, max(fixed, key=len), len("".join(fixed)), is_sentence))
    return [sorted(forms, key=lambda form: -form.weight) for forms in languages]


@lru_cache(maxsize=512)
def _pattern(form: _Form, laziness: str) -> re.Pattern[str]:
    pattern, named = "", set()
    for words, name, number_format, _ in Formatter().parse(form.text):
        pattern += re.escape(words)
        if name:
            blank = _NUMBER if number_format else f".*{laziness}"
            pattern += f"(?P={name})" if name in named else f"(?P<{name}>{blank})"
            named.add(name)
    if form.is_sentence:
        return re.compile(rf"(?:^|(?<=[\s。：])){pattern}(?:$|(?=\s)|(?<=。))", re.DOTALL)
    # A phrase is a whole value. An amount may also stand in brackets or in a list.
    if any(name and not number_format for _, name, number_format, _ in Formatter().parse(form.text)):
        return re.compile(rf"^{pattern}$", re.DOTALL)
    return re.compile(rf"(?:^|(?<=\()|(?<=; )){pattern}(?=$|[);:])", re.DOTALL)
