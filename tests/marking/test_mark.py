"""`curvlab mark`, from a download to the two files that a lecturer opens."""

import csv
import html
import io
import re
import subprocess
import sys
import zipfile
from email.message import EmailMessage
from pathlib import Path

import pytest
from support.servers import write_notebook
from support.work import SAMPLE, answer, entry, settings_for, simulated_student, work

import curvlab as cl
from curvlab.course import bank
from curvlab.hosts.cli import main
from curvlab.marking import download, marks
from curvlab.marking.sheet import as_text
from curvlab.questions import Number
from curvlab.questions.keys import key_of

RIDGE = "08.ridge"  # 1.5² + 2.25² + 2.625² = 14.203125
SOLVED = answer(RIDGE, "14.2", right=True)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def hand_in(files):
    for name, content in files.items():
        Path("class", name).parent.mkdir(parents=True, exist_ok=True)
        Path("class", name).write_bytes(content)


def mark(files, *options, source="class"):
    hand_in(files)
    assert main(["mark", source, *options]) == 0
    return sheet()


def sheet():
    with open("class-marks.csv", encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def report_on(label):
    page = Path("class-report.html").read_text(encoding="utf-8")
    row = re.search(rf'<tr id="q-{label}">(.*?)</tr>', page, re.S)[1]
    return " ".join(re.sub(r"<[^>]*>", " ", row).split())


def test_the_sample():
    (row,) = mark({"work.json": SAMPLE.read_bytes()})
    names = "name", "right", "tried", "right at first try", "hints", "tries 08.longer", "notes"
    assert columns([row], *names) == [("Zoë Müller", "3", "3", "2", "1", "2", "")]
    assert (row["right 08.split"], row["right 08.ridge"]) == ("1", "")


def test_every_question_of_the_course_is_marked_as_its_author_meant():
    students = [simulated_student(number) for number in range(4)]
    rows = mark({f"{number}.json": file for number, (file, _) in enumerate(students)})
    for row, (_, solved) in zip(rows, students, strict=True):
        right = {head.split()[1] for head, cell in row.items() if cell == "1" and "right " in head}
        assert {key for key in right if "." in key} == solved
        assert (row["notes"], len(solved) > 10) == ("", True)


def test_a_stored_verdict_counts_for_code_alone():
    split = bank.find("08.split")
    forged = [answer(RIDGE, "3", True), answer("08.split", settings_for(split, x0=(2, 2)), True)]
    modest = [answer(RIDGE, "909/64"), answer("08.split", settings_for(split, x0=(-1, 2)))]
    code = answer("01.rule", "open('ran', 'w')", True, lesson="a renamed copy")
    rows = mark({"a.json": work(*forged, code, name="A"), "b.json": work(*modest, name="B")})
    assert columns(rows, "right", "coding passed (as reported)") == [("0", "1"), ("2", "0")]
    assert "08.ridge: the file calls a wrong answer right" in rows[0]["notes"]
    assert not Path("ran").exists()


def test_the_report_counts_first_tries_and_gathers_spellings_of_one_mistake():
    tries = [["14.2"], ["6.375", "51/8", "14.2"], ["6.38", "7"], ["6.375"], ["7.0"]]
    files = {
        f"{n}.json": work(*(answer(RIDGE, text, time=10 * n + t) for t, text in enumerate(texts)))
        for n, texts in enumerate(tries)
    }
    files["5.json"] = work(entry(RIDGE, "solution", True, 98), answer(RIDGE, "14.2", time=99))
    rows = mark(files)
    assert report_on(RIDGE).endswith("17% 1 of 6 3 right in the end 3× 6.375 2× 7")
    assert [row["right after the solution"] for row in rows] == [*"000001"]


def test_an_answer_that_cannot_be_judged_costs_only_itself():
    odd = [answer("08.split", {"phi": "exec"}), answer("08.share", "Gone"), answer("99.x", "1")]
    (row,) = mark({"a.json": work(*odd, answer(RIDGE, "__import__('os')", time=-1), SOLVED)})
    assert columns([row], "right", "tried", "tries 08.ridge") == [("1", "1", "1")]
    assert row["notes"].count("could not be judged") == 3
    assert "do not ask: 1" in row["notes"]


def test_endless_tries_are_cut_short_but_the_right_one_is_found(monkeypatch):
    flood = [answer(RIDGE, str(n), time=n - 900) for n in range(100, 900)]
    (row,) = mark({"a.json": work(*flood, SOLVED)})
    assert columns([row], "right", "tries 08.ridge") == [("1", "26")]
    monkeypatch.setattr(marks, "SECONDS_EACH", -1)
    assert "Not all was judged" in mark({})[0]["notes"]


@pytest.mark.parametrize("as_zip", [False, True])
def test_a_download_with_everything_in_it(as_zip, capsys):
    mail = EmailMessage()
    mail.set_content("Here it is.")
    mail.add_attachment(work(SOLVED, name="Di"), "application", "json", filename="work.json")
    files = {
        "Ann/work.json": work(SOLVED, name="Ann").decode().encode("utf-16"),
        "Bo/deeper/work.JSON.txt": work(SOLVED, name="Bö").decode().encode("cp1252"),
        "cy.zip": zipped({"folder\\work.json": work(SOLVED, name="Cy")}),
        "di.eml": mail.as_bytes(),
        "bad/cut.json": SAMPLE.read_bytes()[:-9],
        "bad/huge.json": b" " * 2_000_001,
        "bad/other.json": work(course="Another"),
        "bad/torn.zip": b"PK\3\4",
        "essay.pdf": b"%PDF",
        "__MACOSX/Ann/._work.json": b"\0",
    }
    Path("class.zip").write_bytes(zipped(files))
    rows = mark({}, source="class.zip") if as_zip else mark(files)
    assert [row["name"] for row in rows if row["right"] == "1"] == ["Ann", "Bö", "Cy", "Di"]
    unmarked = [name for row in rows if row["tried"] == "0" for name in row["files"].split(" | ")]
    assert sorted(unmarked) == [name for name in files if name.startswith(("bad", "essay"))]
    said = capsys.readouterr()
    refused = ["cut.json", "huge.json", "other.json", "torn.zip"]
    assert re.findall(r"Not marked: bad/(.*?):", said.err) == refused
    assert "Marking students: 6 of 6" in said.err  # with the folder bad, and the essay
    assert "Passed over 2 other files" in said.out


OTHER = answer("08.share", "About half", time=5)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (  # a resubmission after starting afresh
            {"work.json": work(SOLVED, name="Al  Ng"), "work (1).json": work(OTHER, name="Al Ng")},
            [("Al Ng", "2")],
        ),
        (
            {"week 1/w.json": work(SOLVED), "week 2/w.json": work(SOLVED, OTHER, name="Al")},
            [("Al", "2")],
        ),
        (  # namesakes
            {"a/w.json": work(SOLVED, name="Al"), "b/w.json": work(OTHER, name="Al")},
            [("Al", "1"), ("Al", "1")],
        ),
        (
            {"w.json": work(SOLVED), "w (1).json": work(OTHER)},
            [("w (1).json", "1"), ("w.json", "1")],
        ),
        (  # a friend's file stays in the row of whoever handed it in
            {
                "Al Ng_11_assignsubmission_file_/w.json": work(SOLVED, name="Al"),
                "Bo Li_12_assignsubmission_file_/w.json": work(SOLVED, OTHER, name="Al"),
            },
            [("Al", "1"), ("Al", "2")],
        ),
        (
            {"ngal_101_9001_w.json": work(SOLVED), "ngal_LATE_101_9002_w-1.json": work(OTHER)},
            [("ngal", "2")],
        ),
        (
            {
                "Week 1_an7_attempt_2026-10-01-09-00-00_w.json": work(SOLVED),
                "Week 1_an7_attempt_2026-10-02-09-00-00_w.json": work(OTHER),
                "55-900 - Bo Li - Oct 1, 2026 900 AM/w.json": work(SOLVED),
            },
            [("an7", "2"), ("Bo Li", "1")],
        ),
    ],
)
def test_whose_files_they_are(files, expected):
    assert columns(mark(files), "name", "right") == expected


def own(number, name=None):
    """Work with one right answer, which no other file shares."""
    return work(answer(RIDGE, "14.2", right=True, time=number), name=name)


@pytest.mark.parametrize(
    "path",
    [
        "MATH_301_2026_hw1/{name}.json",
        "2026-27 - Optimisation - Sheet 1/{name}.json",
        "2026-27 - Optimisation - October 2026/{name}.json",
        "sheet_2026_1015_{name}.json",
        "{name}_2026_10_work.json",
        "sheet_2026_101{n}_{name}.json",
    ],
)
@pytest.mark.parametrize("named", [True, False])
def test_ordinary_names_are_no_accounts(path, named):
    names = enumerate(["Ann", "Bo", "Cy"])
    rows = mark({path.format(name=name, n=n): own(n, name if named else None) for n, name in names})
    assert columns(rows, "account", "id", "right") == [("", "", "1")] * 3


def test_one_name_in_a_platforms_style_proves_nothing():
    rows = mark({"a.json": own(1, "A"), "b.json": own(2, "B"), "hw_1_2_c.json": own(3, "C")})
    assert columns(rows, "account", "id") == [("", "")] * 3


ATTEMPT = "attempt_2026-10-01-09-00-00"


@pytest.mark.parametrize(
    "accounts",
    [
        {
            "Al Ng_11_assignsubmission_file/w.json": ("Al Ng", "11"),
            "Bo_Li_12_assignsubmission_file_w.json": ("Bo_Li", "12"),
        },
        {f"Participant_{n}_assignsubmission_file_/w.json": ("Participant", n) for n in "78"},
        {
            "group1_7_31_w.json": ("group1", "7"),
            "शर्माप्रिया_LATE_88_32_w_1_2_.json": ("शर्माप्रिया", "88"),
            "van_dam_104_33_w.json": ("van_dam", "104"),
            "added by hand.json": ("", ""),
        },
        {
            "anon_aB3x9_31_w.json": ("anon", "aB3x9"),
            "LATE_anon_Zk7Qp_32_w.json": ("anon", "Zk7Qp"),
            "anon_LATE_5_33_w.json": ("anon", "5"),
        },
        {f"HW_1_{u}_{ATTEMPT}_w.json": (u, u) for u in ("wei_li", "yan_li", "a.b-c@uni.example")},
        {f"{n}-900 - Bo {n} - Oct 1, 2026 900 AM/w.json": (f"Bo {n}", n) for n in "56"},
    ],
    ids=["Moodle", "blind Moodle", "Canvas", "anonymous Canvas", "Blackboard", "Brightspace"],
)
@pytest.mark.parametrize("named", [True, False])
def test_a_platforms_accounts(accounts, named):
    rows = mark({path: own(n, f"S{n}" if named else None) for n, path in enumerate(accounts)})
    assert {row["files"].lstrip("'"): (row["account"], row["id"]) for row in rows} == accounts
    assert not any("Another row" in row["notes"] for row in rows)


def test_blackboards_receipt_settles_where_a_username_starts():
    files = {}
    for n, user in enumerate(["li_wei", "li_yan"]):
        files[f"HW_{user}_{ATTEMPT}.txt"] = f"Name: Li ({user})\r\nAssignment: HW\r\n".encode()
        files[f"HW_{user}_{ATTEMPT}_w.json"] = own(n)
    assert columns(mark(files), "id", "right") == [("li_wei", "1"), ("li_yan", "1")]


def test_an_account_does_not_override_typed_names():
    files = {"g1_7_31_w.json": own(1, "Al"), "g1_7_32_w.json": own(2, "Bo")}
    corrected = work(SOLVED, entry("", "name", "Cy Wu", time=9, lesson=""))
    renamed = {"cy_8_33_w.json": work(SOLVED, name="Cy"), "cy_8_34_w.json": corrected}
    rows = mark(files | renamed)
    assert columns(rows, "name", "id") == [("Al", "7"), ("Bo", "7"), ("Cy Wu", "8")]
    assert ["same id" in row["notes"] for row in rows] == [True, True, False]
    assert "Cy and Cy Wu" in rows[2]["notes"]


GRADESCOPE = """---
submission_1:
  :submitters:
  - :name: Zoë Ng
    :sid: '007'
    :email: zoe@uni.example
  :created_at: 2026-10-01 09:00:00.000000000 Z
submission_2:
  :submitters:
  - :name: Al
    :sid:
    :email: al@uni.example
  - :name: Bo
    :sid: 12
submission_3:
  :submitters:
  - :name: Cy
    :sid: 13
""".encode()


def test_gradescope(capsys):
    files = {f"export/submission_{n}/w.json": own(n) for n in (1, 2)}
    rows = mark(files | {"export/submission_metadata.yml": GRADESCOPE})
    expected = [("Al, Bo", "al@uni.example, 12", "1"), ("Cy", "13", "0"), ("Zoë Ng", "'007", "1")]
    assert columns(rows, "name", "id", "right") == expected
    rows = mark({"export/submission_metadata.yml": GRADESCOPE[:30] + b"{"})
    assert columns(rows, "id", "right") == [("", "1")] * 2
    assert "names and ids are missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    "path", ["ngal_LATE_7_text.html", "Al_7_assignsubmission_onlinetext/onlinetext.html"]
)
def test_work_pasted_as_a_text_entry(path):
    text = html.escape(own(1, "Al <&> Ng").decode()).replace(", ", ",<br>&nbsp;")
    page = f"<title>[HW] 1</title><h1>[HW] 1</h1><div><p><span>{text}</span></p></div>"
    rows = mark({path: page.encode()})
    assert columns(rows, "name", "id", "right", "notes") == [("Al <&> Ng", "7", "1", "")]


@pytest.mark.parametrize(
    "path",
    ["{who}_{id}_assignsubmission_file/{file}", "{who}_{id}_{id}{n}_{file}", "{who}/{file}"],
)
def test_every_submission_has_a_row(path):
    handed_in = [
        ("al", "w.json", own(1, "al")),
        ("al", "w (1).json", own(2, "al")[:-9]),
        ("bo", "w.json", own(3, "bo")),
        ("bo", "w (1).json", b""),
        ("cy", "w.json", own(4, "cy")),
        ("cy", "essay.pdf", b"%PDF"),
        ("di", "w.json", b"{"),
        ("ed", "one.ipynb", b"{}"),
        ("ed", "two.ipynb", b"{}"),
        ("flo", "w.zip", zipped({})),
    ]
    files = {
        path.format(who=who, id=ord(who[0]), n=n, file=file): content
        for n, (who, file, content) in enumerate(handed_in)
    }
    rows = mark(files | {"index.html": b"<p>Made by the platform", "grades.csv": b"a,b"})
    seen = [(row["name"][:2], row["right"], row["notes"].count("not marked")) for row in rows]
    assert seen[:3] == [("al", "1", 1), ("bo", "1", 1), ("cy", "1", 0)]
    assert seen[3:] == [("di", "0", 1), ("ed", "0", 2), ("fl", "0", 1)]


def test_in_one_folder_a_file_that_cannot_be_marked_has_its_own_row_unless_it_names_a_student():
    files = {"al.json": own(1, "Al"), "al.pdf": b"", "again.json": own(2, "Al")[:-9]}
    files |= {"w.json": own(3, "Bo")[:-9], "cy.ipynb": b"{}", "di.pdf": b"", "ed.json": b""}
    rows = mark(files)
    assert [row["name"] for row in rows] == ["Al", "Bo", "cy.ipynb", "di.pdf", "ed.json"]
    assert all("was not marked" in row["notes"] for row in rows)
    assert "median student</dt><dd>1<" in Path("class-report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("size", "tried_and_missed", "expected"),
    [
        (3, {RIDGE: (3, 1), "01.ratio": (1, 1)}, [RIDGE]),
        (12, {RIDGE: (12, 10), "01.ratio": (3, 3)}, [RIDGE, "01.ratio"]),
    ],
)
def test_worth_going_over_weighs_how_many_tried(size, tried_and_missed, expected):
    entries = [[] for _ in range(size)]
    for key, (tried, missed) in tried_and_missed.items():
        for n in range(tried):
            entries[n].append(answer(key, "99" if n < missed else "14.2", time=n))
    mark({f"{n}.json": work(*each) for n, each in enumerate(entries)})
    page = Path("class-report.html").read_text(encoding="utf-8")
    assert re.findall(r'<a class="label" href="#q-(.*?)"', page) == expected


def test_a_stored_answer_keeps_its_mark_though_it_would_now_be_ambiguous():
    stored = answer("02.million", "2.303(6)", right=True)  # ln 10⁶ = 13.8
    assert bank.find("02.million").judge("2.303(6)").outcome == "open"
    assert columns(mark({"a.json": work(stored, name="A")}), "right", "notes") == [("1", "")]


@pytest.mark.parametrize(("first_step", "right"), [(0.56, "1"), (0.838, "1"), (0.55, "0")])
def test_a_trap_that_was_accepted_before_the_lab_showed_its_cycle(first_step, right):
    settings = settings_for(bank.find("07.trap"), first_step=first_step, max_iter=40)
    (row,) = mark({"a.json": work(answer("07.trap", settings, right=True))})
    assert row["right"] == right


def test_a_shared_file_is_pointed_out():
    rows = mark({"a.json": work(SOLVED, name="Al"), "b.json": work(SOLVED, name="Bo")})
    assert [row["notes"][-7:] for row in rows] == ["b.json.", "a.json."]


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-x", "@A1", "1/3", "007", "TRUE", "May 5", "＝1"])
def test_a_cell_stays_text(cell):
    assert as_text(f"\t {cell}") == f"'{cell}"


def test_what_a_student_wrote_stays_text():
    name = '=HYPERLINK("x")<img src=x>;=1\n'
    hostile = [answer("08.share", "<script>"), answer("01.rule", "$\\text{<img>}$")]
    _, row = mark({"a.json": work(*hostile, name=name), "<img>.json": b"{"})
    assert row["name"] == "'=HYPERLINK(\"x\")<img src=x>;'=1"
    assert not re.search("<img|<script", Path("class-report.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_WORK_FILES", "MOST_BYTES"])
def test_beyond_a_limit_nothing_is_read(limit, monkeypatch, capsys):
    monkeypatch.setattr(download, limit, 2)
    Path("class.zip").write_bytes(zipped({f"{n}.json": work(SOLVED) for n in range(3)}))
    assert main(["mark", "class.zip"]) == 1
    assert re.fullmatch(r"curvlab: the download holds more than .*\n", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent"], "no folder or zip file absent"),
        (["class/torn.zip"], "damaged"),
        (["class/essay.pdf"], "no work for the course “curvlab”"),
        (["class", "--out", "class/a.json"], "cannot write"),
        (["class", "--lessons", "class"], "must not be among the students' files"),
    ],
)
def test_a_reason_to_mark_nothing(arguments, words, capsys):
    hand_in({"a.json": work(SOLVED), "torn.zip": b"PK", "essay.pdf": b"%PDF"})
    write_notebook(Path("class/a.ipynb"))
    assert main(["mark", *arguments]) == 1
    assert words in capsys.readouterr().err.splitlines()[-1]
    assert not list(Path().glob("*.csv"))


def test_an_instructors_own_questions():
    Path("convexity").mkdir()
    write_notebook(
        Path("convexity/one.ipynb"),
        "%matplotlib widget\nimport curvlab as cl\nfrom curvlab.exercises import *",
        "ask(Number('2³?', answer=8, solution='Eight.'))",
        "lab = cl.Lab(cl.objective(lambda x: x[0] ** 2, lambda x: 2 * x, dim=1))",
        "far = lambda lab: None if lab.phi(lab.x0) > 99 else 'Further.'",
        "ask(Challenge('Go far.', diagnose=far, answer=dict(x0=10), solution='Ten.'), lab)",
        "ask('08.ridge')",
    )
    cube, far = (key_of(Number(prompt, answer=0, solution="!")) for prompt in ("2³?", "Go far."))
    name = cl.objective(lambda x: x[0] ** 2, lambda x: 2 * x, dim=1).name
    lab = dict(phi="python", arguments={"name": name}, parameters={}, settings={"x0": [-11]})
    done = [answer(cube, "9", lesson="one"), answer(far, lab, lesson="one"), SOLVED]
    hand_in({"a.json": work(*done, course="convexity")})
    # In a process of its own, since it runs the notebooks.
    command = [sys.executable, "-m", "curvlab", "mark", "class", "--lessons", "convexity"]
    subprocess.run(command, check=True, capture_output=True)
    heads = "right one Q1", "right one Q2", "right 08.ridge", "out of"
    assert columns(sheet(), *heads) == [("0", "1", "1", "3")]
