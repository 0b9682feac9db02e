"""Settings written down: as the fragment of a link, and as Python.

A link is `#curvlab=1.<data>`, where 1 is the version of the format and the data is JSON,
compressed by zlib (whose checksum shows damage) and written in URL-safe base 64.
"""

import base64
import json
import keyword
import re
import zlib
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import unquote

from curvlab._util import checks
from curvlab.experiments.looks import LOOKS, Look, take_looks
from curvlab.experiments.settings import NAMES, Settings
from curvlab.notation.formula import disambiguated
from curvlab.objectives import gallery
from curvlab.objectives.base import Objective
from curvlab.objectives.catalogue import beale, shekel
from curvlab.objectives.custom import objective
from curvlab.objectives.power import power
from curvlab.objectives.quadratic import quadratic

VERSION = 1
LONGEST_LINK = 16_000
LONGEST_JSON = 100_000
BUILDERS: dict[str, Callable[..., Objective]] = {
    **{builder.__name__: builder for builder in (power, quadratic, beale, shekel, objective)},
    **{f"gallery.{name}": getattr(gallery, name) for name in gallery.__all__},
}
_PLAIN = tuple(name for name in NAMES if name not in ("phi", "rules", "marks"))


def as_link(settings: Settings, **shown: Any) -> str:
    """The fragment. Every setting is in it, so that later defaults cannot change its meaning.

    `shown` holds the crop and the fields of a `Look`, where they are not the usual ones.
    """
    if settings.phi.recipe is None:
        raise ValueError("This function was built in Python, and a link cannot carry code.")
    if settings.rules.keys() & settings.methods:
        raise ValueError("A link cannot carry your own step rules; switch them off to copy one.")
    name, arguments = settings.phi.recipe
    if name == "objective":  # its view was chosen by a search, and for its first parameters
        arguments = {**arguments, "view": settings.phi.view}
    content = {"phi": name, "arguments": arguments, "settings": _plain(settings) | shown}
    text = json.dumps(content, separators=(",", ":"), ensure_ascii=False).encode()
    data = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    if len(text) > LONGEST_JSON or len(data) > LONGEST_LINK - 1000:
        raise ValueError("This function is too large for a link; use Copy as Python.")
    return f"#curvlab={VERSION}.{data}"


def read_link(link: str) -> dict[str, Any]:
    """The checked settings in a link, as keywords for a lab. Nothing in it is trusted."""
    if not isinstance(link, str):
        raise TypeError(f"link must be text, not {type(link).__name__}.")
    content = _decode(link)
    try:
        if not isinstance(content, dict) or content.keys() != {"phi", "arguments", "settings"}:
            raise ValueError("it does not hold a function and its settings.")
        if not all(isinstance(content[part], dict) for part in ("arguments", "settings")):
            raise ValueError("its settings are not named.")
        for name in content["settings"]:
            checks.choice("a setting", name, (*_PLAIN, "crop", *LOOKS))
        phi = stored_objective(content["phi"], content["arguments"])
        shown = content["settings"].keys() - {*_PLAIN}
        looks = take_looks(content["settings"])
        settings = Settings.of(phi, **content["settings"])
        look = Look().changed(settings, **looks)
    except (ValueError, TypeError) as problem:
        raise ValueError(f"The link could not be used: {problem}") from None
    checked = vars(look) | {"crop": settings.crop}
    return {"phi": phi} | _plain(settings) | {name: checked[name] for name in shown}


def stored_objective(name: Any, arguments: Mapping[str, Any]) -> Objective:
    """The function that a link or a snapshot names."""
    builder = BUILDERS[checks.choice("the function", name, BUILDERS)]
    if builder is objective and isinstance(arguments.get("source"), str):
        # It showed one reading when it was stored, and nobody is here to be asked again.
        arguments = {**arguments, "source": disambiguated(arguments["source"], arguments)}
    return builder(**arguments)


def as_python(settings: Settings, **shown: Any) -> str:
    """Code that makes the same lab. It names only what differs from the objective's defaults."""
    phi = twin = settings.phi
    function, lines = "phi", ["import curvlab as cl", ""]
    if phi.recipe is None:
        lines.append("# phi is the objective that you built in Python.")
    else:
        name, arguments = phi.recipe[0], dict(phi.recipe[1])
        twin = BUILDERS[name](**arguments)
        if name == "objective" and twin.view != phi.view:
            arguments["view"] = phi.view
            twin = objective(**arguments)
        source = [repr(arguments.pop("source"))] if "source" in arguments else []
        function = f"cl.{name}({', '.join([*source, *_keywords(arguments)])})"
    usual = _plain(Settings.of(twin))
    keywords = {name: value for name, value in _plain(settings).items() if value != usual[name]}
    if settings.rules:
        lines.append("# Add your own step rules with rules={...}.")
    arguments_text = "".join(f"    {part},\n" for part in [function, *_keywords(keywords | shown)])
    return "\n".join([*lines, f"cl.Lab(\n{arguments_text})"])


def _plain(settings: Settings) -> dict[str, Any]:
    plain = {name: getattr(settings, name) for name in _PLAIN}
    return plain | {"methods": tuple(m for m in settings.methods if m not in settings.rules)}


def _keywords(arguments: dict[str, Any]) -> list[str]:
    return [
        f"{name}={value!r}"
        if name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
        else f"**{{{name!r}: {value!r}}}"
        for name, value in arguments.items()
    ]


def _decode(link: str) -> Any:
    if len(link) > LONGEST_LINK:
        raise ValueError(f"The link is longer than {LONGEST_LINK:,} characters.")
    # Mail programs wrap long links, and sentences put a full stop after them.
    found = re.search(r"curvlab=(\d{1,9})\.([\w-]*)", "".join(unquote(link).split()), re.ASCII)
    if found is None:
        raise ValueError("The link holds no settings: it should end in #curvlab=1.…")
    if int(found[1]) != VERSION:
        raise ValueError(f"The link has format {found[1]}, which needs a newer curvlab.")
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(found[2] + "=="), LONGEST_JSON)
        if inflater.eof:
            return json.loads(text)
    except (ValueError, zlib.error, RecursionError):
        pass
    if inflater.unconsumed_tail:
        raise ValueError(f"The link unpacks to more than {LONGEST_JSON:,} bytes.")
    raise ValueError("The link is damaged: part of it is missing or has been changed.")
