"""The page as a user meets it. Run by .ci/page; every test also fails on a console error."""

import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

import openpyxl
from page import Page, binary, start_browser, start_server
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select

HOSTILE = "<img src=x onerror=alert(1)>"

# How many texts of the figures cross another text, or the edge of their drawing.
CROSSING_LABELS = """
for (const folded of document.querySelectorAll(".report details")) folded.open = true;
await document.fonts.ready;
await new Promise(requestAnimationFrame);
let crossings = 0;
for (const drawing of document.querySelectorAll("svg:has(text)")) {
  const frame = drawing.getBoundingClientRect();
  const boxes = [...drawing.querySelectorAll("text")].map((text) => text.getBoundingClientRect());
  const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  const cross = (a, b) => shared(a, b, "left", "right") > 3 && shared(a, b, "top", "bottom") > 3;
  boxes.forEach((box, place) => {
    crossings += boxes.slice(place + 1).some((other) => cross(box, other));
    crossings += box.left < frame.left - 2 || box.right > frame.right + 2;
  });
}
return crossings;
"""

DROP = """
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([arguments[1]], arguments[0]));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""

# The mean number of recaptures in 300 lessons, with this tag loss and boldness.
MEAN_RECAPTURES = """
const [tagLoss, boldness] = arguments;
return import("./pond.js").then(({ Pond }) => {
  let total = 0;
  for (let lesson = 0; lesson < 300; lesson++) {
    const pond = new Pond(100);
    pond.mark(20);
    pond.mix(tagLoss);
    total += pond.recapture(25, boldness);
  }
  return total / 300;
});
"""


class PageTest(unittest.TestCase):
    page: Page

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        server, address = start_server("--max-upload", "1")
        cls.enterClassContext(server)
        cls.addClassCleanup(server.terminate)
        browser = cls.enterClassContext(start_browser(folder))
        cls.page = Page(browser, address, folder)

    def tearDown(self) -> None:
        self.assertEqual(self.page.complaints(), [])

    def workbook(self, name: str, rows: list[list[object]]) -> Path:
        book = openpyxl.Workbook()
        for row in rows:
            book.worksheets[0].append(row)
        book.save(self.page.folder / name)
        return self.page.folder / name

    def assert_fits_the_screen(self) -> None:
        spare = "const all = document.documentElement; return all.clientWidth - all.scrollWidth"
        self.assertGreaterEqual(self.page.script(spare), 0)
        self.assertEqual(self.page.script(CROSSING_LABELS), 0)

    def play_the_pond(self) -> None:
        for step in ("Mark", "Mix", "Recapture"):
            self.page.press(step)
        self.page.fill("#guess", "300")
        self.page.press("Reveal")
        self.page.find("#story", "There are 323 fish. You guessed 300.")

    def test_a_workbook_is_corrected_estimated_and_reported(self) -> None:
        page = self.page
        page.open()
        rows: list[list[object]] = [
            ["Mill pond, May"],
            [],
            ["Marked", "Haul B", "Recaptured"],
            [50, 41, 6],
        ]
        page.upload(self.workbook("mill pond.xlsx", rows))
        page.find(".fault")
        page.choose("[aria-label='Role of Haul B']", "caught")
        page.find(".headline", "Population: 305 (95% interval 182 to 872)")
        self.assertEqual(page.chosen("[aria-label='Role of Marked']"), "marked")

        page.fill("#estimate-options-level", "90")
        page.find(".headline", "(90% interval 196 to 742)")
        page.press("Copy command")
        page.find("button", "Copied")
        words = shlex.split(page.find(".command code").text)
        printed = subprocess.check_output([binary(), *words[1:]], cwd=page.folder, text=True)
        self.assertIn("305  (90% interval 196 to 742)", printed)

        page.press("Workbook")
        sheet = openpyxl.load_workbook(page.downloaded("mill pond-results.xlsx"))["estimates"]
        self.assertEqual([sheet["B2"].value, sheet["F2"].value], ["chapman", 305])
        page.press("PNG")
        self.assertEqual(page.downloaded("mill pond-likelihood.png").read_bytes()[1:4], b"PNG")
        page.press("Download the report")
        page.browser.get(page.downloaded("mill pond-report.html").as_uri())
        page.find(".answer", "between 196 and 742")
        fonts = "return document.fonts.ready.then((all) => [...all].map((font) => font.status))"
        self.assertEqual(self.page.script(fonts), ["loaded"])

    def test_a_condition_chooses_rows(self) -> None:
        page = self.page
        page.open()
        ponds = "pond,marked,caught,recaptured\nMill,50,41,6\nWeir,80,75,14\n"
        page.script(DROP, "ponds.csv", ponds)
        page.press("More options")
        page.fill("#estimate-options-where", "pond == 'mill'")
        page.find(".headline", "Population: 305 (95% interval 182 to 872)")
        page.find(".command code", "--where \"pond == 'mill'\"")

    def test_an_error_marks_its_cell(self) -> None:
        self.page.open()
        self.page.script(DROP, "bad.csv", "caught,recaptured\n10,0\n27,some\n17,2\n")
        self.page.find(".fault", 'row 3, column "recaptured"')
        self.assertEqual([cell.text for cell in self.page.all(".wrong")], ["some"])

    def test_a_file_past_the_limit_is_refused_before_it_is_sent(self) -> None:
        self.page.open()
        path = self.page.folder / "large.csv"
        path.write_text("1,0\n" * 300_000)
        self.page.upload(path)
        self.page.find(".fault", "at most 1 MB")

    def test_a_table_of_visits_is_joined_and_removed(self) -> None:
        page = self.page
        page.open()
        fish, visits = page.folder / "fish.csv", page.folder / "visits.csv"
        fish.write_text("site,pass,caught\nAlder,1,30\nAlder,2,8\n")
        visits.write_text("site,passes\nAlder,3\nBirch,2\n")
        page.upload(fish)
        page.choose("[aria-label='Role of site']", "group by this")
        page.find("#input-join").send_keys(str(visits))
        page.find(".command", "--join visits.csv")
        page.find(".report", "Birch")
        page.press("Remove visits.csv")
        page.until(lambda: "--join" not in page.find(".command").text, "the file removed")

    def test_pasted_cells_are_grouped_and_stay_text(self) -> None:
        page = self.page
        page.open()
        page.press("Paste")
        cells = f"pond\tmarked\tcaught\trecaptured\n{HOSTILE}\t50\t41\t6\n=1+1\t30\t30\t0\n"
        page.find("#cells").click()
        page.browser.execute_cdp_cmd("Input.insertText", {"text": cells})
        page.choose("[aria-label='Role of pond']", "group by this")
        page.find(".command", "--by pond")
        page.find(".report td", HOSTILE)
        self.assertEqual(page.count("main img"), 0)

    def test_counts_are_typed_with_the_keyboard_alone(self) -> None:
        page = self.page
        page.open()
        page.find("#estimate-options-level")
        page.keys(Keys.TAB * 5, Keys.RIGHT * 2, Keys.TAB, "50", Keys.TAB, "41", Keys.TAB, "0")
        page.find(".headline", "no upper limit")
        page.keys(Keys.BACKSPACE, "6")
        page.find(".headline", "Population: 305")

    def test_every_example_fits_a_phone(self) -> None:
        page = self.page
        page.open(width=360, height=700)
        page.press("Example")
        for name in [option.text for option in Select(page.find("#example")).options]:
            with self.subTest(name):
                page.choose("#example", name)
                page.find(".command", f"example {name} |")
                page.find(".report figure svg")
                self.assert_fits_the_screen()

    def test_many_groups_with_long_names_keep_their_labels_apart(self) -> None:
        name = "Upper Clearwater River below the old mill side channel"
        rows = [f"{name} {site},{40 + site},{30 + site},{site % 9}" for site in range(200)]
        self.page.open()
        self.page.script(DROP, "sites.csv", "\n".join(["site,marked,caught,recaptured", *rows]))
        self.page.choose("[aria-label='Role of site']", "group by this")
        self.page.find(".command", "--by site")
        self.page.find("figure[data-name=groups]")
        self.assert_fits_the_screen()

    def test_a_plan_follows_its_options(self) -> None:
        page = self.page
        page.open("plan", width=360, height=700)
        first = page.find(".headline", "Mark").text
        page.fill("#plan-options-precision", "10%")
        page.find(".command", "plan petersen --population 2000 --precision 10%")
        self.assertNotEqual(page.find(".headline").text, first)
        page.find("figure[data-name=precision]")
        self.assert_fits_the_screen()

    def test_a_long_simulation_can_be_stopped_and_a_short_one_drawn(self) -> None:
        page = self.page
        page.open("simulate")
        page.choose("#simulate-choice", "schnabel-1938")
        page.fill("#simulate-options-replicates", "1000000")
        page.press("Stop")
        page.find(".fault", "Stopped")
        page.choose("#simulate-choice", "goldfish")
        page.find("figure[data-name=boxes]", "truth, 323")
        self.assert_fits_the_screen()

    def test_every_design_is_planned_and_simulated_as_its_form_starts(self) -> None:
        page = self.page
        for view in ("plan", "simulate"):
            page.open(view)
            menu = f"#{view}-choice"
            titles = page.script(f"return [...document.querySelector('{menu} optgroup').children]")
            for title in [option.text for option in titles]:
                with self.subTest(f"{view} {title}"):
                    page.choose(menu, title)
                    page.find(f"#{view}-results .report header", title)
                    page.find(f"#{view}-results figure svg")

    def test_the_pond_is_played_repeated_and_its_rules_broken(self) -> None:
        page = self.page
        page.open("pond", width=360, height=700)
        self.play_the_pond()
        self.assertEqual([page.count(".tagged"), page.count(".caught")], [50, 41])
        recaptured = page.count(".tagged.caught")
        page.find("#story", f"50 × 41 ÷ {recaptured}")

        page.press("Repeat 1,000 times")
        page.find("#verdict", "Now break a rule")
        self.assertEqual(len([one for one in page.all(".pile h3") if "1,000" in one.text]), 2)
        self.assert_fits_the_screen()
        page.find("#tag-loss").send_keys(Keys.END)
        self.assertRegex(page.find("#verdict", "Lost tags").text, "Chapman averaged .* too high")
        page.find("#tag-loss").send_keys(Keys.HOME)
        page.find("#boldness").send_keys(Keys.END)
        self.assertRegex(page.find("#verdict", "Easy").text, "Chapman averaged .* too low")

    def test_the_pond_is_played_with_the_keyboard_alone(self) -> None:
        page = self.page
        page.open("pond")
        page.find("#story", "murky")
        page.keys(Keys.TAB * 5, Keys.ENTER, Keys.ENTER, Keys.ENTER, Keys.ENTER, "400", Keys.ENTER)
        page.find("#story", "You guessed 400.")

    def test_the_ponds_net_is_fair_until_a_rule_is_broken(self) -> None:
        self.page.open("pond")
        mean = self.page.script
        # 25 × 20 / 100 = 5, with a standard error of 0.1.
        self.assertAlmostEqual(mean(MEAN_RECAPTURES, 0, 1), 5, delta=0.6)
        self.assertAlmostEqual(mean(MEAN_RECAPTURES, 0.5, 1), 2.5, delta=0.6)
        self.assertGreater(mean(MEAN_RECAPTURES, 0, 3), 8)
