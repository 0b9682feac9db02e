"""Where a copied link must lead, so that it opens for whoever receives it."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote, urljoin, urlsplit

# The `curvlab` command tells its kernels here the address that it gives to the class.
CLASS_ADDRESS = "CURVLAB_ADDRESS"
PLAYGROUND = "playground.ipynb"

_VOILA = re.compile(r"(.*?/)voila/render/(.*/)?[^/]*")
_JUPYTER = re.compile(
    r"(.*?/)(?:(?:lab|doc)(?:/workspaces/[^/]+)?(?:/tree/|/?$)|notebooks/)(.*/)?[^/]*"
)
_LOOPBACK = re.compile(r"(.*\.)?localhost|127(\.\d+){3}|::1?|0\.0\.0\.0")
_LONGEST_QUERY = 2000  # a hub may keep the address in a cookie while its user logs in
_PASTE = "Anyone with curvlab can paste it into “Open a link”, in this menu."


class Link(NamedTuple):
    text: str
    caveat: str = ""


def link_from(page: str, fragment: str, environment: Mapping[str, str], playground: bool) -> Link:
    """The link to copy on `page`. `playground` says whether one lies beside its notebook."""
    here = urlsplit(page)
    if "CURVLAB_SITE" in environment:
        link = urljoin(page, PLAYGROUND.replace(".ipynb", ".html")) + fragment
        return Link(link, f"It opens only on this computer. {_PASTE}" * _is_loopback(page))
    # A user may be called "lab", so the hub's part of the path is set aside first.
    own = environment.get("JUPYTERHUB_SERVICE_PREFIX", "").rstrip("/")
    own = own if here.path.startswith(f"{own}/") else ""
    path = here.path.removeprefix(own)
    found = _VOILA.fullmatch(path) or _JUPYTER.fullmatch(path)
    if here.scheme not in ("http", "https") or found is None:
        return Link(fragment, f"This editor has no address to link to, so this is a code. {_PASTE}")
    for_class = environment.get(CLASS_ADDRESS)
    if not playground and not for_class:
        reason = f"There is no {PLAYGROUND} beside this notebook to link to, so this is a code."
        return Link(fragment, f"{reason} {_PASTE}")

    # JupyterLab would not run the playground, so every link goes to Voila.
    target = f"voila/render/{found[2] or ''}{PLAYGROUND}{fragment}"
    origin = f"{here.scheme}://{here.netloc}"
    if own and not for_class:
        return _from_hub(origin, target, environment)
    server = origin + own + found[1]
    if for_class and _is_loopback(server):
        # Through a tunnel or a proxy on this machine, the page's own port is the one that works.
        server = server if _is_loopback(for_class) else for_class
    if _is_loopback(server):
        return Link(server + target, f"It opens only on this computer. {_PASTE}")
    if not for_class:
        return Link(server + target, f"It opens only for those who can log in here. {_PASTE}")
    return Link(server + target)


def _from_hub(origin: str, target: str, environment: Mapping[str, str]) -> Link:
    """The sender's server is closed to others, so the receiver is led to one of their own."""
    if request := environment.get("BINDER_PERSISTENT_REQUEST"):
        launch = urljoin(environment.get("BINDER_LAUNCH_HOST", origin), request)
        return Link(
            f"{launch}?urlpath={quote(target, safe='')}",
            f"It starts a new Binder, which takes a while. {_PASTE}",
        )
    hub = (environment.get("JUPYTERHUB_HOST") or origin) + environment.get(
        "JUPYTERHUB_BASE_URL", "/"
    )
    link = f"{hub}hub/user-redirect/{target}"
    caveat = "It opens for any user of this hub who has the lessons in the same folder"
    if len(link) > _LONGEST_QUERY:
        return Link(link, f"{caveat}, and has logged in first.")
    # A hub's login form drops a fragment, and keeps a query.
    return Link(link.replace("#", "?"), f"{caveat}.")


def _is_loopback(url: str) -> bool:
    return bool(_LOOPBACK.fullmatch(urlsplit(url).hostname or ""))
