"""Uses the chart page in Chromium as a person would. The one argument is the program."""

import csv
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from browser import Browser

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
ORANGE = [0xf5, 0x94, 0x33]
GREEN = [0x15, 0x7f, 0x3c]
IDLE = [0xf1, 0xf3, 0xf6]

# Station a reaches b through s1 and s2, and c hangs on s1. 125 B take 1 us, and a switch 2 us.
TOPOLOGY = [["link", "rate", "t_proc"]] + [
    [f"({near}, {far})", 1, 2000] for ends in [("a", "s1"), ("s1", "s2"), ("s2", "b"), ("c", "s1")]
    for near, far in (ends, ends[::-1])]
STREAMS = [["stream", "src", "dst", "size", "period", "jitter", "priority"],
           ["brake", "a", "b", 125, "20 us", "5 us", 5], ["door", "c", "a", 250, "40 us", 0, ""]]
SCHEDULE = [["stream", "frame", "time"], ["brake", 0, 1000], ["brake", 1, 23000], ["door", 0, 39000]]


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        cls.browser = Browser(cls.folder / "profile", 1100, 700)
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        complaints, self.browser.complaints = self.browser.complaints, []
        self.assertEqual(complaints, [])

    def table(self, name, rows):
        with open(self.folder / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return name

    def nowait(self, *words, code=0):
        done = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, check=False)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stdout

    def draw(self, *words, code=0):
        self.nowait("gantt", *words, "-o", "page.html", code=code)
        self.browser.open(self.folder / "page.html")

    def draw_line(self, *options, schedule=SCHEDULE, code=0):
        self.draw(self.table("s.csv", STREAMS), self.table("x.csv", schedule), "--network",
                  self.table("t.csv", TOPOLOGY), *options, code=code)

    def draw_refutation(self, *instance):
        (self.folder / "answer.json").write_bytes(self.nowait("solve", *instance, "--json", code=1))
        self.draw(instance[0], "answer.json", *instance[1:], code=1)

    def rows(self):
        return self.browser.evaluate("mainView.rows.map((link) => data.links[link].name)")

    def range(self):
        return self.browser.evaluate("[mainView.begin, mainView.end]")

    def point(self, link, time, on_gate=False):
        """Where the window shows that time in the link's row."""
        row = self.rows().index(link)
        down = "mainView.barHeight + 3" if on_gate else "3"
        return self.browser.evaluate(f"""{{
            const box = byId("chart").getBoundingClientRect();
            [box.x + mainView.xOf({time}), box.y + mainView.yOf({row}) + {down}]; }}""")

    def colour(self, *place, **how):
        x, y = self.point(*place, **how)
        # Reading the chart's own canvas again and again would draw a warning from Chromium.
        return self.browser.evaluate(f"""{{
            const box = byId("chart").getBoundingClientRect();
            const copy = new OffscreenCanvas(1, 1).getContext("2d");
            copy.drawImage(byId("chart"), -Math.floor({x} - box.x), -Math.floor({y} - box.y));
            [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)]; }}""")

    def tip_at(self, point):
        self.browser.hover(point)
        facts = dict(zip(self.browser.text("#tip dt"), self.browser.text("#tip dd")))
        return "".join(self.browser.text("#tip h3")), facts

    def search(self, *keys):
        self.browser.click(self.browser.centre("#search"))
        self.browser.press(*keys)

    def arrows(self, kind):
        return sorted(self.browser.evaluate(f"d3.selectAll('.link.{kind}').data().map((link) => link.name)"))

    def column(self, table, number):
        return self.browser.text(f"#{table}-table td:nth-child({number})")

    def sort(self, table, number):
        self.browser.click(self.browser.centre(f"#{table}-table th:nth-child({number})"))

    def test_the_copies_of_a_stream_have_one_colour(self):
        ring = Path(__file__).resolve().parents[3] / "examples" / "redundant-ring"
        streams = [["stream", "src", "dst", "size", "period", "redundancy"],
                   ["f", "d1", "d3", 1000, 50_000, 2], ["g", "d1", "d2", 1000, 50_000, 1]]
        schedule = [["stream", "frame", "time", "copy"],
                    ["f", 0, 0, 0], ["f", 0, 10_000, 1], ["g", 0, 20_000, 0]]
        self.draw(self.table("s.csv", streams), self.table("x.csv", schedule),
                  "--network", ring / "topology.csv")
        first, copy, other = (self.colour("d1>s1", time) for time in (1000, 11_000, 21_000))
        self.assertEqual(first, copy)
        self.assertNotEqual(first, other)
        self.assertIn("2 streams (3 with their copies)", self.browser.text("#summary")[0])

    def test_hovering_gives_a_frames_details(self):
        self.draw_line()
        name, facts = self.tip_at(self.point("s1>s2", 26500))
        self.assertEqual(name, "brake")
        self.assertEqual(facts, {
            "Frame": "1, injected at 23 µs", "On link": "s1>s2", "Holds it": "26 to 27 µs", "Route": "a → b",
            "Period": "20 µs", "Size": "125 B; priority 5", "Latency": "7 µs", "Jitter": "2 µs"})
        self.assertEqual(self.tip_at(self.point("s1>s2", 24500)), ("", {}))
        self.assertEqual(self.colour("s1>s2", 24500), IDLE)
        self.assertNotEqual(self.colour("s1>s2", 26500), IDLE)
        # The last frame of the cycle before is still on its way.
        self.assertEqual(self.tip_at(self.point("c>s1", 500))[1]["Holds it"], "-1 to 1 µs")

    def test_gate_windows_have_their_margins_and_classes(self):
        self.draw_line("--slack", "3us", "--guard-band", "500")
        name, facts = self.tip_at(self.point("s1>s2", 7000, on_gate=True))
        self.assertEqual(name, "Gate window of s1>s2")
        self.assertEqual((facts["Open"], facts["Traffic class"]), ("3.5 to 8 µs", "5"))
        self.assertEqual(self.colour("s1>s2", 7000, on_gate=True), GREEN)
        self.assertNotEqual(self.colour("s1>s2", 9000, on_gate=True), GREEN)
        gate = self.point("s1>s2", 7000, on_gate=True)
        self.browser.click(self.browser.centre("#gates"))
        self.assertEqual(self.tip_at(gate), ("", {}))

    def test_wheel_drag_keys_and_buttons_move_the_view(self):
        self.draw_line("--from", "4us", "--to", "36us")
        self.assertEqual(self.browser.text("#range"), ["4 to 36 µs"])
        x, y = self.point("s1>s2", 12000)
        self.browser.wheel((x, y), -500)
        for actual, expected in zip(self.range(), [8000, 24000]):
            self.assertAlmostEqual(actual, expected, delta=50)
        begin = self.range()[0]
        self.browser.drag(self.point("s1>s2", 20000), (x + 50, y), (x, y))
        self.assertAlmostEqual(self.range()[0], begin + 8000, delta=50)
        self.assertEqual(self.browser.text("#chosen-name"), [], "a drag is no click")
        self.browser.press("+", "ArrowLeft")
        self.assertAlmostEqual(self.range()[0], begin + 8000 + 4000 - 1600, delta=50)
        self.browser.click(self.browser.centre("#whole"))
        self.assertEqual(self.browser.text("#range"), ["0 to 40 µs"])

    def test_search_and_click_light_up_a_stream_along_its_route(self):
        self.draw_line()
        all_rows = self.rows()
        self.search(*"BRA")
        self.assertEqual(self.browser.text("#chosen-name"), ["brake"])
        self.assertEqual(self.rows(), ["a>s1", "s1>s2", "s2>b"])
        self.assertEqual(self.arrows("lit"), ["a>s1", "s1>s2", "s2>b"])
        for link, time in zip(self.rows(), [1100, 4100, 7100]):
            self.assertEqual(self.colour(link, time), ORANGE)
        self.browser.press("x")
        self.assertEqual((self.browser.text("#found"), self.arrows("lit")), (["0 streams"], []))
        self.browser.press("Escape")
        self.assertEqual((self.rows(), self.browser.text("#range")), (all_rows, ["0 to 40 µs"]))
        self.browser.click(self.point("s1>a", 4500))
        self.assertEqual(self.arrows("lit"), ["c>s1", "s1>a"])
        self.assertEqual(self.colour("s1>a", 44500), ORANGE)

    def test_network_gives_loads_and_leads_to_rows(self):
        network = ["--network", EXAMPLES / "ring/topology.csv"]
        self.nowait("solve", EXAMPLES / "ring/streams.csv", *network, "-o", "x.csv")
        self.draw(EXAMPLES / "ring/streams.csv", "x.csv", *network)
        self.assertLessEqual({"north", "east", "south", "west"}, set(self.browser.text("#network text")))
        self.draw_line()
        self.browser.evaluate("d3.selectAll('.link').filter((one) => one.name === 's1>s2').node().id = 'it'")
        x, y = self.browser.centre("#it")
        name, facts = self.tip_at((x, y - 2))
        self.assertEqual((name, facts), ("s1>s2", {"Load": "5%", "Streams": "1", "Margin": "17 µs",
                                                   "Gate cycle": "40 µs"}))
        self.browser.click((x, y - 2))
        self.assertEqual(self.browser.evaluate("data.links[mainView.focusedLink].name"), "s1>s2")

    def test_tables_sort_and_lead_to_the_timeline(self):
        streams = [row + [deadline] for row, deadline in zip(STREAMS, ["deadline", "100 us", "9 us"])]
        self.draw(self.table("s.csv", streams), self.table("x.csv", SCHEDULE), "--network",
                  self.table("t.csv", TOPOLOGY))
        self.assertEqual(self.browser.text("#stream-table td"), [
            "door", "c → a", "6 µs", "3 µs", "0 ns", "brake", "a → b", "7 µs", "93 µs", "2 µs"])
        self.sort("stream", 3)
        self.assertEqual(self.column("stream", 1), ["brake", "door"])
        self.sort("stream", 3)
        self.assertEqual(self.column("stream", 1), ["door", "brake"])
        self.browser.click(self.browser.centre("#stream-table td"))
        self.assertEqual((self.rows(), self.arrows("lit")), (["c>s1", "s1>a"], ["c>s1", "s1>a"]))
        self.assertEqual(self.browser.text("#chosen dd")[0], "c → s1 → a")
        self.sort("link", 4)
        self.assertEqual(self.column("link", 4), ["17 µs"] * 3 + ["38 µs"] * 2)
        self.browser.click(self.browser.centre("#link-table td"))
        self.assertEqual(self.browser.evaluate("data.links[mainView.focusedLink].name"), "a>s1")
        self.assertEqual(self.arrows("focused"), ["a>s1"])
        self.browser.click(self.point("s1>s2", 26500))
        self.assertEqual(self.browser.text(".table .chosen button"), ["brake"])

    def test_a_long_table_reaches_its_last_row(self):
        streams = [["stream", "src", "dst", "period"]] + [[f"f{i}", 1, 2, 4096] for i in range(3000)]
        schedule = [["stream", "frame", "time"]] + [[f"f{i}", 0, i] for i in range(3000)]
        self.draw(self.table("s.csv", streams), self.table("x.csv", schedule))
        self.assertLess(len(self.column("stream", 1)), 100)
        self.browser.evaluate("byId('stream-table').scrollTop = 1e6")
        self.browser.settle()
        self.assertEqual(self.column("stream", 1)[-1], "f2999")
        self.sort("stream", 1)
        self.assertEqual(self.column("stream", 1)[9:11], ["f9", "f10"])

    def test_the_network_marks_every_overload_and_labels_the_fullest_first(self):
        # Port k>k+1 carries k streams of period 32, so the last seven of 39 are overloaded.
        streams = [["stream", "src", "dst", "period"]] + [[f"f{k}", k, 40, 32] for k in range(1, 40)]
        self.draw_refutation(self.table("s.csv", streams))
        overloaded = [f"{k}>{k + 1}" for k in range(33, 40)]
        self.assertEqual((self.arrows("overloaded"), self.arrows("blamed")), (overloaded, overloaded))
        self.assertEqual(self.browser.text("#overloaded"), ["7 ports overloaded"])
        self.assertEqual(self.browser.text("#link-table .blamed button"), overloaded[::-1])
        self.assertEqual(self.browser.text("#network text.load")[:2], ["121.9%", "118.8%"])

    def test_a_fault_leads_to_its_collision(self):
        streams = [["stream", "src", "dst", "period"], ["f", 1, 3, 4096], ["g", 2, 3, 4096]]
        schedule = [["stream", "frame", "time"], ["f", 0, 3000], ["g", 0, 3001]]
        self.draw(self.table("s.csv", streams), self.table("x.csv", schedule), "--to", "50", code=1)
        self.assertEqual(self.browser.text("#verdict"), ["Invalid: 1 fault"])
        self.browser.click(self.browser.centre("#faults button"))
        self.assertEqual(self.browser.text("#range"), ["2,976 to 3,026 slots"])
        self.assertEqual(self.tip_at(self.point("2>3", 3001.5))[1]["Holds it"], "3,001 to 3,002 slots")

    def test_every_bar_of_a_slot_schedule_is_where_the_model_puts_it(self):
        self.nowait("generate", "tight", "--streams", "300", "--switches", "8", "--periods", "32,64,128,2048",
                    "-o", "s.csv")
        self.nowait("solve", "s.csv", "-o", "x.csv")
        with open(self.folder / "s.csv") as instance, open(self.folder / "x.csv") as schedule:
            rows = csv.DictReader(line for line in instance if not line.startswith("#"))
            streams = {row["stream"]: row for row in rows}
            frames = list(csv.DictReader(schedule))
        expected = set()
        for name, stream in streams.items():
            src, dst = int(stream["src"]), int(stream["dst"])
            step = 1 if src < dst else -1
            times = [int(frame["time"]) for frame in frames if frame["stream"] == name]
            for k, at in enumerate(range(src, dst, step)):
                for shift in range(0, 2048, len(times) * int(stream["period"])):
                    expected |= {f"{at}>{at + step} {(time + shift + k) % 2048} {name}" for time in times}
        self.draw("s.csv", "x.csv")
        self.assertEqual(sorted(expected), sorted(self.browser.evaluate("""data.rows.flatMap((link) => {
            const bars = [];
            const { name } = data.links[link];
            const add = (start, end, tag) => bars.push(`${name} ${start} ${streams[tag].name}`);
            tracksOn(link, streams).forEach((track) => track.forEach(0, 2048, add));
            return bars; })""")))
        self.browser.click(self.browser.centre("#whole"))
        name, facts = self.tip_at(self.point("1>2", 1000))
        self.assertEqual((name, facts["Load"]), ("1>2", "100%"))
        self.assertEqual(self.colour("1>2", 1100), [0x2a, 0x5b, 0xa5], "a full port has the darkest shade")

    def test_an_infeasible_answer_marks_what_is_to_blame(self):
        streams = [["stream", "src", "dst", "period"], ["idle", 3, 1, 4], ["f", 1, 3, 2], ["g", 2, 3, 2],
                   ["h", 2, 4, 4]]
        self.draw_refutation(self.table("s.csv", streams))
        self.assertEqual(self.browser.text("#verdict"), ["Infeasible"])
        self.assertIn("port 2>3 is overloaded", self.browser.text("#reason")[0])
        self.assertEqual(self.arrows("blamed"), ["2>3"])
        self.assertEqual(self.browser.text("#stream-table .blamed button"), ["f", "g", "h"])
        self.assertEqual(self.browser.text(".load-row.blamed > span"), ["2>3", "125%"])
        self.assertEqual(self.tip_at(self.browser.centre(".shares > div"))[1]["Share"], "50% of 2>3")
        self.browser.click(self.browser.centre(".shares > div"))
        self.assertEqual(self.arrows("lit"), ["1>2", "2>3"])

    def test_names_that_look_like_markup_stay_text(self):
        names = ["</script><script>console.log(1)</script>", "<img src=x onerror=console.log(2)>",
                 "<!--<script>", "&lt;\"'${x}", "__proto__"]
        node = "<svg onload=console.log`3`>"
        topology = self.table("t.csv", [["link", "rate"], [f"(a, {node})", 1], [f"({node}, b)", 1]])

        def streams(period):
            rows = [[name, "a", "b", 125, period] for name in names]
            return self.table("<b>&amp;.csv", [["stream", "src", "dst", "size", "period"], *rows])

        def check():
            self.assertCountEqual(self.column("stream", 1), names)
            self.assertEqual(self.browser.evaluate("document.title"), "<b>&amp;.csv")
            self.search(*"<img")
            self.assertEqual(self.browser.text("#chosen-name"), [names[1]])
            self.assertEqual(self.browser.evaluate("document.querySelectorAll('img, b, [onload]').length"), 0)
            self.assertEqual(self.browser.evaluate("document.scripts.length"), 3)

        # The last two collide, so that a fault's message holds names too.
        schedule = [["stream", "frame", "time"], *zip(names, [0] * 5, [0, 1000, 2000, 3000, 3000])]
        self.draw(streams(8000), self.table("x.csv", schedule), "--network", topology, code=1)
        name, facts = self.tip_at(self.point(f"a>{node}", 500))
        self.assertEqual((name, facts["On link"]), (names[0], f"a>{node}"))
        check()
        self.draw_refutation(streams(4000), "--network", topology)
        self.assertIn(names[0], self.browser.text("#reason")[0])
        check()

    def test_an_instance_without_frames_is_a_page_too(self):
        for rows, schedule in [([], []), ([["f", 2, 2, 4]], [["f", 0, 1]])]:
            self.draw(self.table("s.csv", [["stream", "src", "dst", "period"], *rows]),
                      self.table("x.csv", [["stream", "frame", "time"], *schedule]))
            self.search("f")
            self.assertEqual(self.browser.text("#verdict"), ["Valid schedule"])
            self.assertEqual(self.browser.text("#chosen-name"), [row[0] for row in rows])


if __name__ == "__main__":
    PROGRAM = Path(sys.argv.pop(1)).resolve()
    unittest.main()
