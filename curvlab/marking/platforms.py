"""Whose account a file came from, as told by the names and lists in a platform's download."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import takewhile
from pathlib import PurePosixPath
from typing import NamedTuple

from curvlab._util.lesson_names import tidy

GRADESCOPE_LIST = "submission_metadata.yml"
BLACKBOARD_RECEIPT = re.compile(r".+_attempt_\d{4}(-\d\d){5}\.txt")

_MOODLE = re.compile(r"(?P<who>.+?)_(?P<id>\d+)_assignsubmission_")
_BLACKBOARD = re.compile(r"(?P<stem>[^_]*_.+?)_attempt_\d{4}(-\d\d){5}")  # title_username
_BRIGHTSPACE = re.compile(r"(?P<id>\d+)-\d+ - (?P<who>.+?) - (?P<serial>.*\d{4}.*)")
_CANVAS_END = r"_(?P<serial>\d+_|text\.html|link\.html)"  # a file's id, or an online entry
_CANVAS = re.compile(rf"(?P<who>[^\s.]+?)_(?:LATE_|late_)?(?P<id>\d+){_CANVAS_END}")
_CANVAS_ANONYMOUS = re.compile(rf"(?:LATE_)?(?P<who>anon)_(?P<id>[A-Za-z0-9]{{5}}){_CANVAS_END}")


class Account(NamedTuple):
    """A student or a group, as a platform knows them."""

    name: str
    id: str


def accounts_of(
    work: Mapping[PurePosixPath, str],
    others: Collection[PurePosixPath],
    listed: Mapping[PurePosixPath, Account],
    receipts: Mapping[PurePosixPath, str],
) -> dict[PurePosixPath, Account]:
    """The account of each path that has one. `work` maps its files to their typed names."""
    paths = [*work, *others]
    blackboard = _blackboard_users(paths, receipts)
    accounts = {}
    for path in paths:
        for place in _places(path):
            if place in listed:
                accounts[path] = listed[place]
            elif match := _MOODLE.match(place.name):
                accounts[path] = _account(match)
            elif match := _BLACKBOARD.match(place.name):
                accounts[path] = Account(*[blackboard[match["stem"]]] * 2)
            else:
                continue
            break  # what lies further in was named by the student
    rest = [path for path in paths if path not in accounts]
    for match_of in (_brightspace, _canvas):
        matches = {path: match for path in rest if (match := match_of(path))}
        if _explains(matches, {path: work[path] for path in rest if path in work}):
            return accounts | {path: _account(match) for path, match in matches.items()}
    return accounts


def gradescope_accounts(content: bytes) -> dict[str, Account]:
    """By the name of each submission's folder or file. A group's members share one account."""
    import yaml  # which few downloads need

    try:  # this loader leaves every value as text, so that 007 keeps its zeros
        return {
            place: Account(
                ", ".join(tidy(each[":name"]) for each in entry[":submitters"]),
                ", ".join(each.get(":sid") or each[":email"] for each in entry[":submitters"]),
            )
            for place, entry in yaml.load(content, yaml.BaseLoader).items()
            if entry[":submitters"]
        }
    except (yaml.YAMLError, AttributeError, KeyError, TypeError, RecursionError):
        raise ValueError("It is damaged, so Gradescope’s names and ids are missing.") from None


def _explains(
    matches: Mapping[PurePosixPath, re.Match[str]], work: Mapping[PurePosixPath, str]
) -> bool:
    """Whether the names are a platform's, and do not just fit, as sheet_2026_1015_ann does."""
    accounts = set(map(_account, matches.values()))
    names, ids = {account.name for account in accounts}, {account.id for account in accounts}
    uploads = {match.string for match in matches.values()}
    serials = {match.group("id", "serial") for match in matches.values()}
    people = {name.casefold() or path for path, name in work.items() if path in matches}
    has_marker = names == {"anon"} or any("_LATE_" in upload for upload in uploads)
    return (
        len(matches) > len(work.keys() - matches.keys())  # a few may have been added by hand
        and 2 * len(serials) > len(uploads)  # each upload has its own number
        and 2 * len(ids) > len(names)  # and each person their own id
        and (len(names) > 1 or len(people) <= 1 or has_marker)  # and name
    )


def _canvas(path: PurePosixPath) -> re.Match[str] | None:
    """Canvas makes no folders, but a student's file may be an archive."""
    files = (place.name for place in _places(path) if place.suffix or place == path)
    matches = (_CANVAS_ANONYMOUS.match(name) or _CANVAS.match(name) for name in files)
    return next(filter(None, matches), None)


def _brightspace(path: PurePosixPath) -> re.Match[str] | None:
    return next(filter(None, map(_BRIGHTSPACE.match, path.parts)), None)


def _blackboard_users(
    paths: Collection[PurePosixPath], receipts: Mapping[PurePosixPath, str]
) -> dict[str, str]:
    """The username in each title_username. Both may hold underscores, but only a title blanks."""
    matches = (_BLACKBOARD.match(part) for path in paths for part in path.parts)
    by_title = defaultdict(list)
    for stem in {match["stem"] for match in matches if match}:
        end = stem.find("_", max(stem.rfind(" "), 0))
        by_title[stem[: (end if end >= 0 else stem.rfind("_")) + 1]].append(stem)
    users: dict[str, str] = {}
    for title, stems in by_title.items():
        # The title goes on for as long as all agree.
        columns = zip(*(stem.split("_")[:-1] for stem in stems), strict=False)
        shared = list(takewhile(lambda column: len(set(column)) == 1, columns))
        words = len(shared) if len(stems) > 1 else title.count("_")
        users |= {stem: stem.split("_", words)[-1] for stem in stems}
    for path, line in receipts.items():  # "Name: Wei Li (wei_li)" leaves no doubt
        match, user = _BLACKBOARD.match(path.name), line.rpartition("(")[2].rstrip(") \r\n")
        if match and match["stem"].endswith(f"_{user}"):
            users[match["stem"]] = user
    return users


def _account(match: re.Match[str]) -> Account:
    return Account(tidy(match["who"]), match["id"])


def _places(path: PurePosixPath) -> Iterator[PurePosixPath]:
    """Its folders from the outermost, and then itself."""
    yield from reversed(path.parents)
    yield path
