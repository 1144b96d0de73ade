"""The pages, in a real browser."""

import os
import shutil

import pytest

import semwb
from semwb import registry

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --window-size=1400,900"""
HOSTILE = "</script><img src=x onerror=alert(1)><!-- & 😀"
PROGRAMS = {
    "epl": "in/out x; proc P; x := x + 20; P().",
    "euler": "begin new p; p <- 'formal x; x + 20'; out p(3) end",
    "kize": """program p procedures add (x : int) : int;
        begin procedure main begin writeln (add (3)); end
        procedure add begin return x + 20; end end""",
}


@pytest.fixture(scope="module")
def browser(needs):
    needs("Chromium", "chromium", "chromedriver", modules=["selenium"])
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        yield driver


class Page:
    def __init__(self, driver):
        self.driver = driver

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.driver.execute_script(script, selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def click(self, selector, text):
        self.all(selector)[[text in each for each in self.texts(selector)].index(True)].click()

    def press(self, key, on="body", times=1):
        from selenium.webdriver import Keys

        self.all(on)[0].send_keys(getattr(Keys, key, key) * times)


@pytest.fixture
def show(browser, write):
    def show(html):
        browser.get(write("page.html", html).as_uri())
        return Page(browser)

    yield show
    assert browser.get_log("browser") == []


def example(name, stem=None):
    paths = semwb.language(name).example_files()
    path = next(path for path in paths if stem in (None, path.stem))
    given = path.with_suffix(".in")
    return semwb.load(path, name), given.read_text() if given.exists() else None


@pytest.mark.parametrize("name", PROGRAMS)
def test_stepping(show, name):
    program, given = semwb.parse(PROGRAMS[name], name), "3" * (name == "epl")
    steps, outcome = semwb.trace(program, given)
    page = show(semwb.explore(program, given))
    assert page.text("#verdict") == "agree" and "initial state" in page.text("#status")
    page.press("RIGHT", times=3)
    page.press("LEFT")
    assert page.text("#status") == f"Step 2: after {steps[1].address}: {steps[1].instruction}"
    assert page.text("#code .current") == f"{steps[1].address}{steps[1].instruction}"
    page.press("RIGHT", on="#slider")
    page.all("#forward")[0].click()
    assert page.text("#status").startswith("Step 4:") and page.text("#output") == ""
    page.all("#slider")[0].click()
    assert abs(int(page.text("#status b")[5:-2]) - len(steps) / 2) <= 2
    page.press("END")
    assert page.text("#output") == f"{outcome.output}(ended normally)" == page.text("#reference")
    page.press("HOME")
    assert page.text("#output") == ""


@pytest.mark.parametrize("name", PROGRAMS)
def test_folding(show, name):
    page = show(semwb.explore(semwb.parse(PROGRAMS[name], name)))
    shown = len(page.all("#derivation .row:not([hidden])"))
    assert shown > 2 and page.texts("#derivation .rule")[0] == "Program"
    page.all("#derivation .fold")[0].click()
    assert len(page.all("#derivation .row:not([hidden])")) == 1
    page.press("ENTER", on="#derivation")
    assert len(page.all("#derivation .row:not([hidden])")) == shown
    page.press("DOWN", on="#derivation")
    assert page.all("#derivation .chosen")[0].get_attribute("id") == "judgment-1"


@pytest.mark.parametrize(
    ("name", "instruction"), [("epl", "LIT(20)"), ("euler", "number 20"), ("kize", "MOVI I0 20")]
)
def test_each_view_highlights_the_other_two(show, name, instruction):
    page = show(semwb.explore(semwb.parse(PROGRAMS[name], name)))
    views = {"#source span": "20", "#derivation .row": "Number20", "#code .row": instruction}
    for selector, text in views.items():
        page.press("HOME")
        assert page.text("#source .chosen") == ""
        page.click(selector, text)
        assert page.text("#source .chosen") == "20"
        assert page.text("#derivation .chosen") == "Number20 ⇒ 20"
        assert page.all("#derivation .chosen")[0].is_displayed()
        assert instruction in page.text("#code .chosen")
    page.press("UP", on="#source")
    assert page.text("#source .chosen") == "x"
    page.click("#code .row", instruction)
    page.press("ENTER", on="#code")
    assert page.text("#status").endswith(instruction)
    assert page.texts("#frames .frame code")[0] in ("P()", "p(3)", "add (3)")
    assert page.all("#links path.dynamic")


def test_links_are_drawn_to_the_right_frames(show):
    page = show(semwb.explore(*example("epl", "scope")))
    page.press("RIGHT", times=16)
    assert page.texts("#frames code") == ["Show()", "Inner()", "Outer()", "main"]
    boxes = [frame.rect for frame in page.all(".frame")]

    def ends(kind):
        heads = [head.rect["y"] for head in page.all(f"#links polygon.{kind}")]
        return [sum(box["y"] < y for box in boxes) - 1 for y in heads]

    assert (ends("static"), ends("dynamic")) == ([3, 2, 3, 4], [1, 2, 3, 4])


@pytest.mark.parametrize("name", registry.BUNDLED)
def test_it_opens_for_every_language_and_target(show, name):
    program, given = example(name)
    for target in program.language.targets:
        page = show(semwb.explore(program, given, target=target, steps=100_000))
        page.press("RIGHT", times=5)
        assert page.text("#verdict") == "agree" and page.all("#code .current")
        page.press("END")
        assert page.text("#output") == page.text("#reference")


def test_a_difference_opens_where_the_sides_part(show, wrong_link, root):
    program = semwb.load(root / "languages/epl/examples/scope.epl", wrong_link)
    page = show(semwb.explore(program, "0"))
    assert page.text("#verdict") == "differ"
    assert page.text("#status") == "Step 13: after 3: LOAD(2,1)"
    assert "seen is 0 by the rules, but 8 here" in page.text("#parting")
    assert page.text("#derivation .chosen") == "Name-Variableseen ⇒ 0"
    page.press("END")
    page.press("p")
    assert page.text("#status").startswith("Step 13:")


def test_a_long_run_is_cut_and_says_so(show):
    program = semwb.parse("in/out x; while x < 5000 do x := x + 1.", "epl")
    page = show(semwb.explore(program, "0", steps=50, size=20))
    assert "cut to steps 0 to 50" in page.text("#notes")
    assert "cut to 20 of 40,006 judgments" in page.text("#notes")
    page.press("END")
    assert page.text("#status").startswith("Step 50:")


def test_a_programs_text_stays_text(show):
    source = f'begin (* {HOSTILE} *) out "{HOSTILE}"; out 7 end'
    page = show(semwb.explore(semwb.parse(source, "euler", name="<b>&.euler")))
    page.press("END")
    assert page.text("#source") == source and page.text("h1") == "<b>&.euler"
    assert page.text("#output").startswith(HOSTILE) and not page.all("img")
    page.click("#code .row", "number 7")
    assert page.text("#source .chosen") == "7"  # after a character that JavaScript counts twice


def test_light_and_dark(show):
    page = show(semwb.explore(semwb.parse("1", "expr")))
    [body] = page.all("body")
    before = body.value_of_css_property("background-color")
    page.press("ENTER", on="#theme")
    assert body.value_of_css_property("background-color") != before


def test_machine_code_alone(show, write):
    page = show(semwb.explore(semwb.load_code(write("p.am", "LIT(1); LIT(0); DIV;"))))
    page.press("END")
    assert page.text("#status") == "The end: fault: division by zero, at 3: DIV"
    assert not page.all("#derivation-panel")[0].is_displayed()


def test_the_report_of_a_campaign(show, cli, wrong_link, tmp_path):
    assert cli("fuzz", wrong_link, "--stop-after", 1, "--html").status == 1
    page = show((tmp_path / "semwb-report.html").read_text(encoding="utf-8"))
    assert page.text("#verdict") == "differ" and "shrunk from" in page.text("section > pre")
    assert page.texts(".rule b")[0] == "1" and "never" in page.texts(".rule.unused b")
    assert len(page.all(".rule")) == len(semwb.language("epl").ruleset.rules)
    shades = {tile.value_of_css_property("background-color") for tile in page.all(".op")}
    assert len(shades) == 2 and page.all(".histogram .bar")


def test_a_counterexample_stays_text(show):
    class Mute:
        def Symbol(self, e, frame):
            self.emit("symbol", HOSTILE)

    report = semwb.fuzz(semwb.language("euler").extend("<i>", compiler=Mute), 30, stop_after=1)
    page = show(semwb.html(report))
    assert HOSTILE[:20] in page.text("section > pre") and not page.all("img, i")
