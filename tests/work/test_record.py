"""Merging records, and reading them as other programs save them."""

import json
import random
import textwrap

import pytest
from support.work import MORNING, SAMPLE, answer, entry, work

from curvlab._util.lesson_names import course_of
from curvlab.questions import RIGHT, Choice, Number
from curvlab.questions.keys import key_of, option_index, stored_option
from curvlab.work.record import LAST_TIME, Entry, Record
from curvlab.work.record_file import LARGEST_FILE, read_record

TEXT = SAMPLE.read_text()
INDENTED = json.dumps(json.loads(TEXT), indent=2, ensure_ascii=False)


def read(content, warn=lambda _: None):
    return read_record(content, "curvlab", warn)


def test_a_file_of_version_1_keeps_its_meaning():
    record = read(SAMPLE.read_bytes())
    assert record.name == "Zoë Müller"
    assert [(e.kind, e.value) for e in record.about("08-beale", "08.crawl")] == [
        ("hint", 1),
        ("answer", {"given": "ln(10) / (3×10⁻⁶)", "right": True}),
    ]
    assert record.as_text() == TEXT
    assert TEXT.isascii()


@pytest.mark.parametrize("seed", range(20))
def test_merging_in_any_order_keeps_every_answer_and_the_latest_of_the_rest(seed):
    chance = random.Random(seed)
    answers = [answer("q", str(n), n % 3 == 0, chance.randrange(4)) for n in range(8)]
    drafts = [entry("q", "draft", str(n), chance.randrange(4)) for n in range(8)]
    latest = max(drafts, key=lambda draft: (draft["time"], draft["value"]))
    pile, texts = answers + drafts + chance.sample(answers + drafts, 6), set()
    for _ in range(3):
        chance.shuffle(pile)
        cut = chance.randrange(len(pile))
        merged = read(work(*pile[:cut]))
        merged.add(read(work(*pile[cut:])))
        assert sorted(map(str, (e.data for e in merged))) == sorted(map(str, [*answers, latest]))
        texts.add(merged.as_text())
    assert len(texts) == 1


def test_an_answer_is_the_same_after_a_browser_has_rewritten_its_numbers():
    python, browser = ({"h": h, "x": x} for h, x in [(2.0, 1e20), (2, 10**20)])
    assert len(read(work(answer("q", python), answer("q", browser)))) == 1


@pytest.mark.parametrize("ahead", [10**12, LAST_TIME - MORNING - 1])
def test_what_is_typed_now_replaces_a_draft_from_a_fast_clock(ahead):
    record = Record("curvlab", [Entry.of(entry("q", "draft", "old", ahead))])
    record.note("08-beale", "q", "draft", "new")
    assert [each.value for each in read(record.as_text().encode())] == ["new"]


RESAVED = {
    **{name: INDENTED.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "sorted keys": json.dumps(json.loads(TEXT), sort_keys=True).encode(),
    "whole numbers as floats": json.dumps(json.loads(TEXT, parse_int=float)).encode(),
    "CRLF and Ctrl-Z": (TEXT.replace("\n", "\r\n") + "\x1a").encode(),
    "hard blanks": INDENTED.replace("  ", "\xa0 ").encode(),
    "curly quotes": TEXT.replace('"', "”").encode(),
    "in a letter": f'Dear {{Sir}}, my 5" file:\n\n{TEXT}\n-- \nSent from my phone'.encode(),
    "quoted in a reply": textwrap.indent(TEXT, "> ").encode(),
    "wrapped": textwrap.fill(TEXT, 40, break_on_hyphens=False).encode(),
}


@pytest.mark.parametrize("how", RESAVED)
def test_a_file_that_was_saved_again_says_the_same(how):
    assert read(RESAVED[how]).as_text() == TEXT


def test_a_code_page_is_a_guess_and_is_called_one():
    notes = []
    assert read(work(name="Zoë").decode().encode("cp1252"), notes.append).name == "Zoë"
    assert "Windows-1252" in notes[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "empty"),
        (b"%PDF-1.7 \xff", "not a file of curvlab work"),
        (b'{"cells": ["curvlab-work"]}', "not a file of curvlab work"),
        (rb"{\rtf1 curvlab-work}", "rich text"),
        (TEXT.encode() + b" " * LARGEST_FILE, "larger than 2 MB"),
        (TEXT.replace('"version": 1', '"version": 2').encode(), "format 2, which needs a newer"),
        (TEXT.replace('"version": 1', '"version": true').encode(), "no version"),
        (work(course="Optimisation II"), "course “Optimisation II”, not to “curvlab”"),
        (TEXT[:-40].encode(), "end is missing"),
        (TEXT.replace('"hint",', '"hint";').encode(), "damaged at line 6"),
        ((TEXT * 2).encode(), "more entries follow"),
        (TEXT.replace('"item"', '"item": "x", "item"').encode(), "cannot be read as JSON"),
        (b'["curvlab-work",' + b"[" * 100_000, "cannot be read as JSON"),
        (TEXT.encode("utf-16")[:-1], "not UTF-16"),
        (work(entry("q", "hint", 1), 7), "entry 2 is not an entry"),
        (work({"lesson": ""}), 'entry 1 has no "item"'),
        (work(entry("q", ["hint"], 1)), "unknown kind"),
        (work(entry("q", "hint", 1, time=10**30)), "impossible time"),
        (work(answer("q", "1", right="yes")), 'no "answer" can have'),
        (work(answer("q", "1" * 5000)), 'no "answer" can have'),
        (work(entry("q", "slider", float("nan"))), "not finite"),
        (work(entry("q", "slider", 10**400)), "not finite"),
        (work(entry("q", "lab", {"a": json.loads("[" * 20 + "]" * 20)})), "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_a_file_cut_anywhere_is_refused():
    for end in range(0, len(TEXT.rstrip()), 7):
        with pytest.raises(ValueError, match=r"^It is"):
            read(TEXT[:end].encode())


def test_a_course_is_named_by_its_file_or_its_folder(tmp_path):
    folder = tmp_path / "convexity" / "lessons"
    folder.mkdir(parents=True)
    assert course_of(folder) == course_of(folder.parent) == "convexity"
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (folder / "course.txt").write_text("\nÉté  2 \r\nmore", encoding)
        assert course_of(folder) == "Été 2"


def test_a_question_keeps_its_key_when_its_answer_is_mended():
    key = key_of(Number("What is\n  2³?", answer=6, solution="Six."))
    mended = Number("What is 2³?", answer=8, solution="Eight.")
    assert key_of(mended) == key != key_of(Number("What is 3²?", answer=8, solution="Eight."))
    assert key_of(mended, taken=[key]) == f"{key}-2"


def test_an_option_is_found_again_in_another_order():
    before = Choice("?", options={"Up": RIGHT, "Far\n down": "No."}, solution="!")
    after = Choice("?", options={"Far down": "No.", "Up": RIGHT}, solution="!")
    assert option_index(after, stored_option(before, 1)) == 0
    assert option_index(after, {"given": "Sideways"}) is None
