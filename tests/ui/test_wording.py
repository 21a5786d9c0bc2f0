"""Stored messages reopen in the reader's language."""

from string import Formatter

import pytest
from barrier_routes.solver.language import catalogue, tr, use_locale
from barrier_routes.ui.state.wording import in_words, wording_of
from shops_in_line import TYPES, reopen, shop, start, visit


@pytest.fixture(autouse=True)
def in_english_again():
    yield
    use_locale("en")


def filled(template):
    blanks = ((name, form) for _, name, form, _ in Formatter().parse(template) if name)
    return tr(template, **{name: 1234 if form else f"St. {name.upper()}" for name, form in blanks})


@pytest.mark.parametrize("writer, reader", [("en", "zh_CN"), ("zh_CN", "en")])
def test_every_sentence_is_stored_so_that_either_language_reads_it(writer, reader):
    sentences = [each for each in catalogue() if each.endswith(".")]
    use_locale(writer)
    said = list(map(filled, sentences))
    stored = list(map(wording_of, said))
    assert list(map(in_words, stored)) == said
    use_locale(reader)
    # Two sentences may be one in the other language.
    wrong = [
        each
        for each, text, kept in zip(sentences, said, stored)
        if said.count(text) == 1 and in_words(kept) != filled(each)
    ]
    assert wrong == []


def test_a_users_words_stay():
    assert [wording_of(each) for each in ("Monday", "The 5 km shop", "{0} 北区")] == [
        "Monday",
        "The 5 km shop",
        "{0} 北区",
    ]


def test_a_projects_warnings_and_reasons_reopen_in_the_other_language(idle_planner):
    def planned_and_overloaded():
        idle_planner.press("plan")
        idle_planner.move((visit(idle_planner, "A"),), visit(idle_planner, "B").route)
        return said()

    def said():
        plan = idle_planner.bench.state.plan
        return (
            [each.message for each in idle_planner.bench.warnings()],
            plan.unserved,
            [each.faults for each in plan.routes.values()],
        )

    start(idle_planner, [shop("A", 10, 8), shop("B", 20, 8), shop("X", 5, 99), shop("Y", 5, "many")], TYPES)
    english = planned_and_overloaded()
    assert "Van (6 too much)" in english[0][1]
    reopen(idle_planner, lambda: use_locale("zh_CN"))
    translated = said()
    assert planned_and_overloaded() == translated != english
    reopen(idle_planner, lambda: use_locale("en"))
    assert said() == english
