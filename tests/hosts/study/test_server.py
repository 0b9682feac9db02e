"""`curvlab lab`."""

import sys

from support.browser import run_in_jupyterlab
from support.servers import INDEX, jupyterlab
from support.student import session


def test_from_start_to_ctrl_c(page, small_course, tmp_path, check_formulas_and_icons):
    copy = tmp_path / "mon été"
    elsewhere = {"root_dir": str(tmp_path), "preferred_dir": str(tmp_path)}
    users_own = {"ServerApp": elsewhere | {"base_url": "/mine/"}, "FileContentsManager": elsewhere}
    with jupyterlab(small_course, folder=copy, subshells=True, config=users_own) as server:
        assert "Steps & <slopes>" in (copy / INDEX).read_text(encoding="utf-8")
        with session() as http:
            assert http.get(server.url + "api/contents").status_code == 403
            listing = http.get(server.url + "api/contents", params={"token": server.token}).json()
            assert INDEX in [entry["name"] for entry in listing["content"]]

        run_in_jupyterlab(page, server.lesson())
        check_formulas_and_icons(page)
        assert page.locator("div.widget-label").inner_text().endswith(sys.executable)
        assert page.get_by_text("Jupyter news").count() == 0
        kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        assert page.evaluate(f"{kernel}.commsOverSubshells") == "perCommTarget"

        processes = server.processes()
        assert server.interrupt() == 0
        assert [process for process in processes if process.is_running()] == []
        assert server.log().splitlines()[3:] == ["Press Ctrl-C to stop.", "curvlab has stopped."]
