"""The memory of a JupyterLab kernel that holds three labs and a map."""

from support.browser import new_page, run_in_jupyterlab, wait_for_lab
from support.servers import jupyterlab, write_notebook

CELLS = [
    "import curvlab as cl\ncl.Lab()",
    "lab = cl.Lab(cl.beale())\nlab",
    "cl.Lab(cl.shekel())",
    "cl.BasinMap(lab)",
]
RUN_FIRST_CELL = """async () => {
    jupyterapp.shell.currentWidget.content.activeCellIndex = 0;
    await jupyterapp.commands.execute("notebook:run-cell");
}"""


def rows(browser, folder):
    write_notebook(folder / "00-start-here.ipynb", *CELLS)
    with (
        jupyterlab(folder, subshells=True) as server,
        new_page(browser, device_scale_factor=2) as page,
    ):
        run_in_jupyterlab(page, server.lesson())
        (kernel,) = (p for p in server.processes() if "ipykernel_launcher" in p.cmdline())

        def megabytes():
            page.wait_for_timeout(1500)
            return kernel.memory_info().rss / 1e6

        page.locator(".curvlab-map").scroll_into_view_if_needed()
        page.locator('.curvlab-map [data-progress="1"]').wait_for()
        for number in (2, 1, 0):
            wait_for_lab(page, number).locator("[data-ahead~=h]").wait_for()
        used = megabytes()
        yield "Kernel with three labs and a map", used, 300, "MB", used / 300, "≤", 1

        for name, work, times in (("1,000 slider moves", _move, 1000), ("50 re-runs", _rerun, 50)):
            work(page, times // 5)  # the allocator's pools fill first
            before = megabytes()
            work(page, times)
            after = megabytes()
            yield f"Kernel after {name}", after, before, "MB", after / before, "≤", 1.05


def _move(page, times):
    """Changing slider often makes the kernel compute ahead again and again."""
    lab = wait_for_lab(page)
    for turn in range(times // 10):
        lab.get_by_role("slider", name="hp"[turn % 2], exact=True).focus()
        for _ in range(10):
            page.keyboard.press("ArrowLeft" if turn % 4 < 2 else "ArrowRight")
        page.wait_for_timeout(250)


def _rerun(page, times):
    for _ in range(times):
        page.evaluate(RUN_FIRST_CELL)
        wait_for_lab(page)
