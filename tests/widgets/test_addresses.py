"""Where a copied link leads, on each kind of host."""

from urllib.parse import parse_qs, urlsplit

import pytest

from curvlab.widgets.lab.link_address import CLASS_ADDRESS, link_from

CODE = "#curvlab=1.abc"
END = f"playground.ipynb{CODE}"
HUB = {"JUPYTERHUB_SERVICE_PREFIX": "/j/user/lab/", "JUPYTERHUB_BASE_URL": "/j/"}


@pytest.mark.parametrize(
    "path",
    [
        "voila/render/my%20course/01.ipynb",
        "lab/tree/my%20course/01.ipynb",
        "lab/workspaces/auto-x/tree/my%20course/01.ipynb",
        "doc/tree/my%20course/01.ipynb",
        "notebooks/my%20course/01.ipynb",
    ],
)
def test_on_a_hub_it_leads_to_the_receivers_own_server(path):
    link = link_from(f"https://hub.example/j/user/lab/{path}", CODE, HUB, playground=True)
    folder = "https://hub.example/j/hub/user-redirect/voila/render/my%20course"
    assert link.text == f"{folder}/playground.ipynb?curvlab=1.abc"


def test_a_long_link_cannot_outlast_a_hubs_login_and_says_so():
    link = link_from("https://hub.example/j/user/lab/lab", CODE + "d" * 3000, HUB, True)
    assert END in link.text
    assert "logged in first" in link.caveat


def test_on_binder_it_starts_a_new_server():
    binder = {
        "BINDER_LAUNCH_HOST": "https://b.example/",
        "BINDER_PERSISTENT_REQUEST": "v2/gh/a/b/c",
    }
    page = "https://hub.example/j/user/lab/voila/render/lessons/01.ipynb"
    link = urlsplit(link_from(page, CODE, HUB | binder, playground=True).text)
    assert (link.netloc, link.path, link.fragment) == ("b.example", "/v2/gh/a/b/c", "")
    assert parse_qs(link.query) == {"urlpath": [f"voila/render/lessons/{END}"]}


@pytest.mark.parametrize(
    ("page", "announced", "server", "caveat"),
    [
        ("http://127.0.0.1:8866/", "http://192.0.2.7:8866/", "http://192.0.2.7:8866/", ""),
        ("https://u.example/lab/", "http://127.0.0.1:8866/lab/", "https://u.example/lab/", ""),
        ("http://localhost:9/", "http://127.0.0.1:8866/", "http://localhost:9/", "this computer"),
        ("http://[::1]:9/", "", "http://[::1]:9/", "this computer"),
        ("https://u.example/", "", "https://u.example/", "can log in"),
    ],
)
def test_it_names_the_server_as_others_know_it_or_says_why_not(page, announced, server, caveat):
    link = link_from(f"{page}voila/render/01.ipynb", CODE, {CLASS_ADDRESS: announced}, True)
    assert link.text == f"{server}voila/render/{END}"
    assert caveat in link.caveat if caveat else not link.caveat


@pytest.mark.parametrize(
    ("page", "playground", "why"),
    [
        ("vscode-webview://1abc/index.html", True, "no address"),
        ("http://localhost:8888/lab/tree/mine.ipynb", False, "no playground.ipynb"),
    ],
)
def test_with_nowhere_to_lead_it_is_a_code_to_paste(page, playground, why):
    link = link_from(page, CODE, {}, playground)
    assert link.text == CODE
    assert why in link.caveat
    assert "Open a link" in link.caveat
