"""The lab in Chromium, worked by hand."""

import contextlib
import re

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, new_page, open_lesson, run_in_jupyterlab, wait_for_lab
from support.labs import centre, drag, enter, field, line, pixels, press_key, screenshot
from support.pages import assert_no_errors, is_in_view, settle
from support.servers import jupyterlab, voila, wait_until, write_notebook

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.experiments.grids import basin_runs
from curvlab.experiments.settings import Settings
from curvlab.pictures.maps import basin_map

expect.set_options(timeout=PATIENCE_MS)
QUARTIC = "cl.Lab(estimate='exact', controls=['h', 'p', 'x0'])"
BEALE = "cl.Lab(cl.beale(), max_iter=40, view=(-5, 5), controls=['x0', 'view', 'mode'])"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("labs")
    pages = {
        "00-start-here": [QUARTIC],
        "beale": [f"lab = {BEALE}\nlab", "cl.BasinMap(lab)"],
        "specks": [
            "lab = cl.Lab(cl.beale(), methods=['bb'], first_step=1e-5, controls=['x0'])\nlab",
            "cl.BasinMap(lab, 'bb')",
        ],
        "bowl": ["cl.Lab(cl.gallery.bowl(), methods=[], controls=['condition'])"],
        "several": [QUARTIC, "cl.Lab(cl.beale(), mode='zoom')", "cl.Lab(cl.shekel(), max_iter=30)"],
        "playground": ["cl.Lab('x^2', controls='all', follow_links=True)"],
        "talk": [
            "one = cl.Scene('One', h=3, large='history')",
            "cl.Presenter([one, cl.Scene('<i>Two</i>', phi=cl.beale())])",
        ],
    }
    for name, cells in pages.items():
        write_notebook(path / f"{name}.ipynb", "import curvlab as cl", *cells)
    return path


@pytest.fixture(scope="module")
def server(folder):
    with voila(folder) as server:
        yield server


@pytest.fixture
def page(tab):
    yield tab
    assert_no_errors(tab)


@pytest.fixture
def fresh_page(browser):
    with new_page(browser) as page:
        yield page
        assert_no_errors(page)


def opened(page, server, name="00-start-here", **query):
    open_lesson(page, server.lesson(f"{name}.ipynb", **query))
    return wait_for_lab(page)


def wait_for_change(lab, before):
    lab.page.wait_for_function(
        """([lab, before]) => [...lab.querySelectorAll(".curvlab-traces")]
            .map((canvas) => canvas.toDataURL()).join() !== before""",
        arg=[lab.element_handle(), before],
        polling=100,
    )


@contextlib.contextmanager
def frozen_kernels(server):
    kernels = server.processes()[1:]
    for process in kernels:
        with contextlib.suppress(psutil.NoSuchProcess):  # an earlier page's may just have ended
            process.suspend()
    try:
        yield
    finally:
        for process in kernels:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.resume()


def test_a_drag_is_drawn_with_the_kernel_frozen_and_matches_it_at_rest(page, server):
    lab = opened(page, server)
    assert is_in_view(lab)
    lab.locator("[data-ahead~=h]").wait_for()
    before, h = pixels(lab), lab.get_by_role("slider", name="h", exact=True)
    with frozen_kernels(server):
        press_key(h, "ArrowRight", 11)
        expect(line(lab, "explicit")).to_contain_text("converges in 1 step")  # h = 3 is exact on x⁴
        expect(lab.get_by_label("Value of h")).to_have_value("3")
        ahead = pixels(lab)
    assert ahead != before
    enter(lab, "Value of h", "6")
    expect(line(lab, "explicit")).to_contain_text("cycles")
    enter(lab, "Value of h", "3")
    expect(line(lab, "explicit")).to_contain_text("converges in 1 step")
    assert pixels(lab) == ahead

    drag(page, centre(lab.get_by_role("slider", name="p", exact=True)), (60, 0))
    wait_for_change(lab, ahead)
    lab.locator("[data-ahead~=p]").wait_for()
    lab.get_by_role("button", name="Reset").click()
    expect(line(lab, "explicit")).to_contain_text("17 steps")
    assert pixels(lab) == before


def test_contours_follow_a_parameter_between_sharp_axes(browser, server):
    with new_page(browser, device_scale_factor=2) as page:
        lab = opened(page, server, "bowl")
        lab.locator('[data-ahead~="phi.condition"]').wait_for()
        panel, slider = lab.locator(".curvlab-panel").first, lab.get_by_role("slider", name="K")
        before = screenshot(panel)
        with frozen_kernels(server):
            press_key(slider, "ArrowLeft", 6)
            page.evaluate("() => new Promise(requestAnimationFrame)")
            passing = screenshot(panel)
        wait_until(
            lambda: (screenshot(panel) != passing).any(), PATIENCE_MS / 1000, "sharp contours"
        )
        at_rest = screenshot(panel)
        assert page.errors == []

    def share_changed(image):
        return (abs(image - at_rest).max(axis=-1) > 24).mean()

    assert share_changed(passing) < share_changed(before) / 3
    assert (passing[:, :84] == at_rest[:, :84]).all()  # the labels of the x₂-axis


def test_a_slow_kernel_does_not_wipe_what_is_being_typed(page, server):
    lab = opened(page, server)
    start = lab.get_by_label("Start", exact=True)
    before = pixels(lab)
    with frozen_kernels(server):
        lab.locator(".curvlab-handle").first.press("ArrowLeft")
        start.fill("0.")
    wait_for_change(lab, before)
    page.keyboard.type("25\n")
    expect(line(lab, "explicit")).to_contain_text("13 steps")  # 4·0.25³·(8/27)¹³ < 1e-8
    expect(start).to_have_value("0.25")


def test_a_typed_value_wins_over_the_drag_before_it(page, server):
    lab = opened(page, server)
    with frozen_kernels(server):
        press_key(lab.get_by_role("slider", name="h", exact=True), "ArrowLeft", 3)
        enter(lab, "Value of h", "2,9")
    lab.locator("[data-ahead~=h]").wait_for()
    expect(lab.get_by_label("Value of h")).to_have_value("2.9")
    enter(lab, "Start", "0.5")  # queued behind anything that the slider still had to say
    expect(line(lab, "explicit")).to_contain_text("Reached |g| = 6.86·10⁻¹⁰ after 2 steps")


def test_play_hover_switches_and_downloads(page, server):
    lab = opened(page, server)
    page.mouse.move(*centre(lab.locator(".curvlab-handle").first))
    expect(lab.locator(".curvlab-tip").first).to_contain_text("n = 0x = 1λ = 0.08333|g| = 4")
    whole = pixels(lab)
    press_key(lab.get_by_role("button", name="One step on"), "Enter", 2)
    expect(line(lab, "explicit")).to_contain_text("n = 1,  x = 0.66667")
    assert pixels(lab) != whole
    lab.get_by_role("button", name="Play", exact=True).click()
    expect(lab.locator(".curvlab-time")).to_have_text(re.compile(r"n = [2-9]"))
    lab.get_by_role("button", name="Pause").click()
    field(lab, "Fixed step").click()
    expect(line(lab, "fixed")).to_have_attribute("data-status", "max_iter")

    with page.expect_download() as download:
        lab.get_by_role("button", name="Iterates as CSV").click()
    assert "fixed,1,1.0,0.8," in download.value.path().read_text(encoding="utf-8-sig")


def test_the_start_moves_by_mouse_keyboard_and_map_and_a_zoom_carries_back(page, server):
    lab = opened(page, server, "beale")
    start, handle = lab.get_by_label("Start", exact=True), lab.locator(".curvlab-handle").first
    x, y = centre(handle)
    drag(page, (x, y), (150, -100))
    expect(start).to_have_value(re.compile(r"^-[01](\.\d+)?, -3\.\d+$"))
    assert centre(handle) == pytest.approx((x + 150, y - 100), abs=1)
    dragged = start.input_value()
    handle.press("ArrowUp")
    expect(start).not_to_have_value(dragged)

    basins = page.locator(".curvlab-map")
    page.get_by_role("button", name="Map", exact=True).click()
    basins.locator('[data-progress="1"]').wait_for()
    basins.locator(".curvlab-traces").first.click(position={"x": 70, "y": 50})
    expect(start).to_have_value(re.compile(r"^-4\.\d+, 4\.\d+$"))
    page.get_by_role("button", name="Lab", exact=True).click()

    field(lab, "Picture").select_option("pan and zoom")
    lab.locator("button:has(.fa-square-o)").click()
    figure = lab.locator(".jupyter-matplotlib-figure")
    expect(figure.locator("canvas").first).to_be_visible()
    left, top = (figure.bounding_box()[side] for side in "xy")
    drag(page, (left + 320, top + 60), (150, 90))
    expect(lab.get_by_label("View")).to_have_value(re.compile(r"^0\.\d+, 3\.\d+; 2\.\d+, 4\."))
    boxed = lab.get_by_label("View").input_value()
    page.mouse.move(left + 300, top + 300)
    page.mouse.wheel(0, -100)
    expect(lab.get_by_label("View")).not_to_have_value(boxed)
    zoomed = lab.get_by_label("View").input_value()
    (a, b), (c, d) = (map(float, view.split(";")[0].split(",")) for view in (boxed, zoomed))
    assert (d - c) / (b - a) == pytest.approx(1 / 1.2)
    lab.get_by_role("button", name="More").click()
    with page.expect_download():  # the menu lies over ipympl's figure
        lab.get_by_role("button", name="Figure as SVG").click()
    page.keyboard.press("Escape")
    field(lab, "Picture").select_option("3-D surface")
    expect(figure).to_have_count(1)
    field(lab, "Picture").select_option("live")
    expect(figure).to_have_count(0)
    expect(lab.get_by_label("View")).to_have_value(zoomed)


@pytest.mark.parametrize("picture", [".curvlab-lab", ".curvlab-map"])
def test_the_start_stays_where_it_was_dropped_while_the_kernel_catches_up(page, server, picture):
    start = opened(page, server, "beale").get_by_label("Start", exact=True)
    page.get_by_role("button", name=picture[-3:].title(), exact=True).click()
    page.locator(f'{picture} [data-progress="1"]').first.wait_for()
    handle = page.locator(f"{picture} .curvlab-handle").first
    x, y = centre(handle)
    with frozen_kernels(server):
        drag(page, (x, y), (150, -100))
        handle.evaluate(
            """(handle) => {
                const across = () => handle.getBoundingClientRect().x;
                window.places = [across()];
                const observer = new MutationObserver(() => places.push(across()));
                observer.observe(handle, { attributes: true });
            }"""
        )
    expect(start).to_have_value(re.compile(r", -3\.\d+$"))  # the last place has been answered
    places = page.evaluate("places")
    # On a map it settles in the middle of its cell.
    reach = 1 + ("map" in picture) * handle.locator("..").bounding_box()["width"] / 360
    assert max(places) - min(places) < reach
    assert centre(handle) == pytest.approx((x + 150, y - 100), abs=reach)


def test_a_click_on_a_map_opens_the_run_that_coloured_that_pixel(page, server):
    start = opened(page, server, "specks").get_by_label("Start", exact=True)
    page.get_by_role("button", name="Map", exact=True).click()
    page.locator('.curvlab-map [data-progress="1"]').wait_for()
    over_the_cells = ".curvlab-traces, .curvlab-panel :not(canvas)"
    page.add_style_tag(content=over_the_cells + " { opacity: 0 !important }")
    settings = Settings.of(cl.beale(), first_step=1e-5)
    limits = settings.phi.view
    chart = basin_map(settings, "bb", limits, complete(basin_runs(settings, "bb", limits, 180)))
    box, shot = page.locator(".curvlab-map .curvlab-panel").first.bounding_box(), screenshot(page)
    shares = np.random.default_rng(0).uniform(0.15, 0.85, (16, 2))
    for x, y in (
        ([box["x"], box["y"]] + shares * [box["width"], box["height"]]).astype(int).tolist()
    ):
        before = start.input_value()
        page.mouse.click(x, y)
        expect(start).not_to_have_value(before)
        column, row = (chart.fractions(np.array([eval(start.input_value())]))[0] * 180).astype(int)
        # A level curve lays up to 30% of its ink over the cell's colour.
        colour, ink = 255 * chart.cells.colours[row, column], np.array([0x1D, 0x24, 0x33])
        mixes = colour + np.linspace(0, 0.5, 101)[:, None] * (ink - colour)
        assert np.abs(mixes - shot[y, x]).max(axis=1).min() < 3, (x, y)


PAINTED = """() => {
    const canvas = document.querySelector(".jupyter-matplotlib-figure canvas");
    if (!canvas?.width || !canvas.height) return false;
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 1);
    return new Set(data).size > 10;
}"""


def test_the_angle_and_the_large_plot_last_and_the_wheel_can_be_undone(page, server):
    lab = opened(page, server, "beale")
    figure, view = lab.locator(".jupyter-matplotlib-figure"), lab.get_by_label("View")

    def shared():
        lab.get_by_role("button", name="More").click()
        lab.get_by_role("button", name="Copy as Python").click()
        expect(lab.get_by_label("The copied text")).to_be_visible()
        code = lab.get_by_label("The copied text").input_value()
        page.keyboard.press("Escape")
        return eval(code.split("\n\n")[1])

    def wait_until_drawn():
        """ipympl shows its canvas and its buttons before the kernel has drawn anything."""
        settle(page)
        page.wait_for_function(PAINTED, polling=100)
        settle(page)

    def wheel_in(mode):
        field(lab, "Picture").select_option(mode)
        wait_until_drawn()
        expect(figure.locator("canvas").first).to_be_visible()
        x, y = (figure.bounding_box()[side] + 250 for side in "xy")
        page.mouse.move(x, y)
        page.mouse.wheel(0, -100)
        return x, y

    def fill_the_screen():
        old = figure.element_handle()
        lab.get_by_role("button", name="Full screen").click()
        page.wait_for_function("old => !old.isConnected", arg=old)
        wait_until_drawn()
        expect(figure.locator("canvas").first).to_be_visible()

    wheel_in("pan and zoom")
    expect(view).not_to_have_value("-5, 5; -5, 5")
    fill_the_screen()
    lab.locator("button:has(.fa-home)").click()
    expect(view).to_have_value("-5, 5; -5, 5")

    field(lab, "Picture").select_option("live")
    expect(figure).to_have_count(0)
    drag(page, wheel_in("3-D surface"), (80, 30))
    wait_until(lambda: shared().camera[1] < -70, 30)
    turned = shared().camera
    assert turned[2] == pytest.approx(1.2)
    fill_the_screen()
    assert shared().camera == turned
    lab.locator("button:has(.fa-home)").click()
    wait_until(lambda: shared().camera == (42, -58, 1), 30)

    field(lab, "Picture").select_option("live")
    lab.locator(".curvlab-side .curvlab-swap").click()
    assert shared().large == "history"


def test_a_start_dropped_off_the_graph_returns_to_it(page, server):
    handle = opened(page, server).locator(".curvlab-handle").first
    before = centre(handle)
    drag(page, before, (0, 60), steps=1)
    wait_until(
        lambda: centre(handle) == pytest.approx(before, abs=2), PATIENCE_MS / 1000, "the handle"
    )


@pytest.mark.parametrize("width", [1366, 390])
def test_the_page_does_not_jump_while_another_kind_of_picture_loads(page, server, width):
    page.set_viewport_size({"width": width, "height": 768})
    lab = opened(page, server, "beale")
    live = lab.bounding_box()["height"]
    lab.evaluate(
        """(lab) => {
            window.heights = [];
            new ResizeObserver(() => heights.push(lab.getBoundingClientRect().height)).observe(lab);
        }"""
    )
    canvas = lab.locator(".jupyter-matplotlib-figure canvas").first
    field(lab, "Picture").select_option("pan and zoom")
    expect(canvas).to_be_visible()
    wait_until(lambda: screenshot(canvas).std() > 10, PATIENCE_MS / 1000, "the figure")
    zoomable = lab.bounding_box()["height"]
    field(lab, "Picture").select_option("live")
    expect(canvas).to_have_count(0)
    expect(lab.locator(".curvlab-traces").first).to_be_visible()
    assert {*page.evaluate("heights"), zoomable} == {live}


def test_on_a_phone_in_the_dark(browser, server):
    phone = dict(viewport={"width": 390, "height": 800}, device_scale_factor=2, has_touch=True)
    with new_page(browser, **phone) as page:
        lab = opened(page, server, theme="dark")
        for name in ("against t", "Size of the gradient", "The graph"):
            lab.get_by_role("button", name="Change which picture is large").tap()
            expect(lab.get_by_role("img")).to_have_accessible_name(re.compile(name))
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        for canvas in lab.locator(".curvlab-panel canvas").all():
            assert canvas.evaluate("c => c.width / c.clientWidth") == pytest.approx(2, abs=0.02)
        assert screenshot(lab.locator(".curvlab-panel").first).mean() < 60

        x, y = centre(lab.locator(".curvlab-handle").first)
        finger = page.context.new_cdp_session(page)
        for kind, shift in (("touchStart", 0), ("touchMove", -60), ("touchMove", -150)):
            touch = {"type": kind, "touchPoints": [{"x": x + shift, "y": y}]}
            finger.send("Input.dispatchTouchEvent", touch)
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(lab.get_by_label("Start", exact=True)).to_have_value(re.compile(r"^-0\.[34]"))


def test_formulas_good_broken_and_hostile_and_a_link_to_them(page, server):
    lab = opened(page, server, "playground")
    enter(lab, "Formula", "x⁴ + k y²")
    expect(lab.get_by_role("slider", name="k", exact=True)).to_be_visible()
    expect(lab.locator(".curvlab-reading math")).to_have_count(1)
    lab.get_by_label("Derivatives").check()
    expect(lab.locator(".curvlab-reading math")).to_have_count(3)
    lab.get_by_label("Derivatives").uncheck()  # they take room from the picture
    expect(lab.locator(".curvlab-reading math")).to_have_count(1)
    enter(lab, "Value of k", "2,5")
    enter(lab, "Steps", "33")
    expect(line(lab, "implicit")).to_contain_text("33 steps")
    page.keyboard.press("Escape")
    good = pixels(lab)

    for text, complaint in (("x^2 + (y", "never closed"), ("<img src=x onerror=hit=1>", "<")):
        enter(lab, "Formula", text)
        expect(lab.locator(".curvlab-problem")).to_contain_text(complaint)
        expect(lab.get_by_label("Formula")).to_have_value(text)
        assert pixels(lab) == good
    assert (lab.locator("img").count(), page.evaluate("window.hit")) == (0, None)

    lab.get_by_role("button", name="More").click()
    lab.get_by_role("button", name="Copy link").click()
    copied = lab.get_by_label("The copied text")
    expect(copied).to_have_value(re.compile(r"/voila/render/playground\.ipynb#curvlab=1\."))
    link = copied.input_value()
    page.mouse.move(0, 0)  # or it would light up a path
    page.goto("about:blank")
    open_lesson(page, link)
    lab = wait_for_lab(page)
    expect(lab.get_by_label("Formula")).to_have_value("x⁴ + k y²")
    expect(lab.get_by_label("Value of k")).to_have_value("2.5")
    expect(line(lab, "implicit")).to_contain_text("33 steps")
    # The readout comes first; the panels are drawn again once they have their final size.
    wait_until(lambda: pixels(lab) == good, 10, "the linked picture")
    page.goto(link[:-12])
    expect(lab.locator(".curvlab-problem")).to_contain_text("damaged")
    expect(lab.get_by_label("Formula")).to_have_value("x^2")


def test_a_long_formula_shows_a_sign_and_a_reload_can_escape_it(page, server):
    terms = (f"sin(x{1 + n % 10} x{1 + n // 10})^2/(2 + cos(x{1 + n % 7}))" for n in range(56))
    lab = opened(page, server, "playground")
    sign = lab.locator(".curvlab-busy")
    enter(lab, "Formula", " + ".join(terms))
    expect(lab.locator(".curvlab-reading")).to_contain_text("x10")
    enter(lab, "Value of h", "1e-6")
    enter(lab, "Steps", "5000")
    expect(sign).to_be_visible()
    wait_until(lambda: ":5000" in page.evaluate("Object.values(localStorage).join()"), 60)
    open_lesson(page, page.url)
    expect(lab.get_by_label("Value of h")).to_have_value("10⁻⁶")
    sign.get_by_role("button", name="Stop").click()
    expect(lab.get_by_label("Formula")).to_have_value("x^2")
    expect(sign).to_be_hidden()


LIKE_SAFARI_16 = """
for (const name of ["popover", "showPopover", "hidePopover", "togglePopover"]) {
    delete HTMLElement.prototype[name];
}
delete HTMLButtonElement.prototype.popoverTargetElement;
delete Element.prototype.checkVisibility;
delete Promise.withResolvers;
delete AbortSignal.any;
delete Object.groupBy;
delete Map.groupBy;
delete URL.canParse;
delete URL.parse;
delete window.requestIdleCallback;
for (const name of ["write", "writeText"]) {
    const write = Clipboard.prototype[name];
    Clipboard.prototype[name] = function (content) {
        return window.event?.type === "click" ? write.call(this, content) : Promise.reject();
    };
}
"""


def test_tips_menus_keys_and_copying_need_nothing_that_safari_16_lacks(fresh_page, server):
    page = fresh_page
    page.add_init_script(LIKE_SAFARI_16)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    lab = opened(page, server, "talk")
    page.keyboard.press("PageDown")
    expect(page.locator(".curvlab-caption")).to_contain_text("2 / 2")

    term = lab.locator("[data-explains]:not([data-explains='']):visible").first
    term.hover()
    expect(page.get_by_role("tooltip")).to_have_text(term.get_attribute("data-explains"))

    more, menu = lab.get_by_role("button", name="More"), lab.locator(".curvlab-more")
    for close in (more.click, page.locator("h2").click, lambda: page.keyboard.press("Escape")):
        more.click()
        expect(menu.get_by_role("button", name="Copy link")).to_be_visible()
        assert is_in_view(menu)
        close()
        expect(menu).to_be_hidden()
    more.click()
    menu.get_by_role("button", name="Copy link").click()
    expect(menu.get_by_role("status")).to_contain_text("Copied.")
    assert "playground.ipynb#curvlab=" in page.evaluate("navigator.clipboard.readText()")

    page.get_by_role("button", name="Contents").click()
    expect(menu).to_be_hidden()
    assert is_in_view(page.locator("#curvlab-contents"))


def test_a_clicker_steps_through_the_scenes(page, server):
    lab = opened(page, server, "talk")
    expect(lab.locator(".curvlab-main").get_by_role("img")).to_have_accessible_name(
        re.compile("^Size")
    )
    page.keyboard.press("f")
    page.wait_for_function("document.fullscreenElement")
    page.keyboard.press("PageDown")
    expect(page.locator(".curvlab-caption h2")).to_have_text("<i>Two</i>")
    expect(line(lab, "explicit")).to_contain_text("120 steps")
    page.keyboard.press("p")
    expect(lab.get_by_role("button", name="Pause")).to_be_visible()
    page.keyboard.press("ArrowLeft")
    expect(lab.get_by_label("Value of h")).to_have_value("3")
    expect(lab.locator(".curvlab-time")).to_have_text("all steps")
    assert is_in_view(lab)

    enter(lab, "Value of h", "0.8")
    expect(lab.get_by_label("Value of h")).not_to_be_focused()
    page.keyboard.press("p")
    expect(lab.get_by_role("button", name="Pause")).to_be_visible()
    lab.get_by_label("Value of h").fill("0.8p")
    page.keyboard.press("PageDown")
    expect(lab.get_by_label("Value of h")).to_have_value("1")
    assert page.url.endswith("#scene=2")
    page.reload()
    expect(page.locator(".curvlab-caption h2")).to_have_text("<i>Two</i>")
    for size in ({"width": 1024, "height": 768}, {"width": 1920, "height": 1080}):
        page.set_viewport_size(size)
        expect(line(lab, "explicit")).to_contain_text("120 steps")
        assert is_in_view(lab)
        assert all(
            track.bounding_box()["width"] > 200 for track in lab.locator(".noUi-base:visible").all()
        )


def test_the_step_rule_and_the_cost_open_on_request(page, server):
    lab = opened(page, server)
    expect(line(lab, "explicit").get_by_text("18 gradients, 17 Hessians")).to_be_hidden()
    line(lab, "explicit").click()
    expect(line(lab, "explicit").get_by_text("18 gradients, 17 Hessians")).to_be_visible()
    field(lab, "The step rule").click()
    page.keyboard.press("Escape")
    enter(lab, "Value of p", "3")
    shown = lab.locator(".curvlab-rule [data-shows]")
    expect(shown).to_have_text(["0", "1", "(4)", "1", "12", "0.333"])  # λ₀ = 1·4¹/12


def test_a_start_beyond_the_edge_keeps_its_ring(page, server):
    lab = opened(page, server, "beale")
    enter(lab, "Start", "9, 0")
    expect(lab.locator(".curvlab-beyond")).to_be_visible()


def test_several_labs_in_jupyterlab_with_messages_on_subshells(fresh_page, folder):
    page = fresh_page
    with jupyterlab(folder, subshells=True) as server:
        run_in_jupyterlab(page, server.lesson("several.ipynb"))
        quartic, beale, shekel = (wait_for_lab(page, number) for number in range(3))
        for lab in (shekel, quartic):
            before = pixels(lab)
            drag(page, centre(lab.get_by_role("slider", name="h", exact=True)), (-30, 0))
            wait_for_change(lab, before)
        enter(quartic, "Value of h", "2.8")
        expect(line(quartic, "explicit")).to_contain_text("3 steps")
        quartic.get_by_role("slider", name="h", exact=True).press("ArrowRight")
        expect(line(quartic, "explicit")).to_contain_text("converges in 1 step")

        figure = beale.locator(".jupyter-matplotlib-figure")
        before = screenshot(figure)
        assert before.std() > 10
        enter(beale, "Value of h", "0.1")
        expect(line(beale, "explicit")).to_contain_text("not there after")
        assert any((screenshot(figure) != before).mean() > 0.01 for _ in range(30))

        page.evaluate(
            "async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }"
        )
        again = wait_for_lab(page)
        expect(line(again, "explicit")).to_contain_text("converges in 1 step")  # h was kept
        again.get_by_role("button", name="Reset").click()
        expect(line(again, "explicit")).to_contain_text("17 steps")
        expect(page.locator(".curvlab-lab")).to_have_count(3)
