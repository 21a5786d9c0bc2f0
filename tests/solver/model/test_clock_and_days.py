"""Hours and days as people type them."""

import contextlib

import pytest
from barrier_routes.solver.model.clock_text import NO_END, clock_text, time_in, windows_in, windows_text
from barrier_routes.solver.model.weekdays import days_in
from hypothesis import given
from hypothesis import strategies as st

LUNCH = [(8, 12), (14, 18)]
WINDOWS = {
    "08:00-12:00; 14:00-18:00": LUNCH,
    "14:00 – 18:00, 8:00 – 12:00": LUNCH,
    "8-12 14-18": LUNCH,
    "8-12,14-18": LUNCH,
    "08:00-12:00\n14:00-18:00": LUNCH,
    "8h-12h et 14h-18h": LUNCH,
    "0800-1200/1400-1800": LUNCH,
    "０８：００－１２：００；１４：００－１８：００": LUNCH,
    "上午8点到12点，下午2点到6点": LUNCH,
    "8am-12pm & 2pm-6pm": LUNCH,
    "7:00～10:30": [(7, 10.5)],
    "1:00 PM - 5:00 PM": [(13, 17)],
    "1-5 p.m.": [(13, 17)],
    "9-5pm": [(9, 17)],
    "9am-5": [(9, 17)],
    "11 AM to noon": [(11, 12)],
    "12:00 AM - 6:00 AM": [(0, 6)],
    "0:12:05-1:30:00": [(12 / 60 + 5 / 3600, 1.5)],
    "9点-11点": [(9, 11)],
    "9点半至11点15分": [(9.5, 11.25)],
    "9-11点": [(9, 11)],
    "中午11点-1点": [(11, 13)],
    "晚上8点-12点": [(20, 24)],
    "von 8.30 bis 12.00 Uhr": [(8.5, 12)],
    "between 9 and 11": [(9, 11)],
    "8h30-12h": [(8.5, 12)],
    "08:00-10:00; 09:00-11:00": [(8, 11)],
    "22:00-06:00": [(22, 30)],
    "18:00-00:00": [(18, 24)],
    "00:00-00:00": [(0, 24)],
    "before 10:00": [(0, 10)],
    "10点前": [(0, 10)],
    "after 2 pm": [(14, NO_END)],
    "": [],
    " 全天 ": [],
    "24/7": [],
}
DAYS = {
    "1,3": {1, 3},
    "1，3": {1, 3},
    "Mon Wed": {1, 3},
    "mon., WED.": {1, 3},
    "Mondays and Wednesdays": {1, 3},
    "周一、周三": {1, 3},
    "星期一和星期三": {1, 3},
    "周一三五": {1, 3, 5},
    "周1,周3": {1, 3},
    "每周二": {2},
    "周一至周三": {1, 2, 3},
    "月・水": {1, 3},
    "Tues/Thurs": {2, 4},
    "Mo-Mi, Fr": {1, 2, 3, 5},
    "Mon to Sat": {1, 2, 3, 4, 5},
    "miércoles y viernes": {3, 5},
    "2-4": {2, 3, 4},
    "": {1, 2, 3, 4, 5},
}


def test_windows():
    for text, expected in WINDOWS.items():
        assert sum(windows_in(text), ()) == pytest.approx(sum(expected, ())), text


@pytest.mark.parametrize(
    "text", ["morning", "9:00", "12:00-08:00", "9-5", "8:75-10:00", "8-12-14", "Mon 8-12", "not 12-14", "25-26"]
)
def test_what_is_not_certain_is_refused(text):
    with pytest.raises(ValueError):
        windows_in(text)


def test_a_time_is_written_rounded_down_and_runs_on_past_midnight():
    assert [clock_text(time_in(text)) for text in ("8:05:59", "3 pm", "830", "25:10")] == [
        "08:05",
        "15:00",
        "08:30",
        "25:10",
    ]


@given(st.lists(st.integers(1, 86_399), min_size=2, max_size=6, unique=True), st.sampled_from([1, 60]))
def test_windows_are_read_as_they_are_written(seconds, step):
    times = sorted({each // step * step / 3600 for each in seconds})
    windows = tuple(zip(times[::2], times[1::2]))
    read = windows_in(windows_text(windows))
    assert [time for pair in read for time in pair] == pytest.approx([time for pair in windows for time in pair])


def test_days():
    for text, expected in DAYS.items():
        assert days_in(text, 5) == expected, text
    assert days_in("Tue", 10) == {2, 7} and days_in("Tue", 14) == {2, 9} and days_in([7, 2], 10) == {2, 7}
    assert days_in("Sat-Mon", 7) == {6, 7, 1} and days_in("weekend", 7) == {6, 7}


@pytest.mark.parametrize("text", ["6", "0", "Sat", "T", "Funday", "1-9", "1-2-3", "3-1", "not Mon", "Mon-"])
def test_an_unknown_day_is_refused(text):
    with pytest.raises(ValueError):
        days_in(text, 5)


@given(st.text("0123456789:.-~;, apmh点半周一三to", max_size=14))
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(ValueError):
        assert all(0 <= opens <= closes for opens, closes in windows_in(text))
    with contextlib.suppress(ValueError):
        assert set() < days_in(text, 5) <= {1, 2, 3, 4, 5}
