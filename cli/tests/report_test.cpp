// The page and the figures that are made from run records.
#include <set>

#include "cli/tests/program.hpp"
#include "experiments/report/latex.hpp"
#include "experiments/report/plots.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

Record plotted_run(const std::string& method, const std::string& instance, std::int64_t streams,
                   double seconds) {
    return {.instance = instance,
            .method = method,
            .verdict = "feasible",
            .valid = true,
            .seconds = seconds,
            .seed = instance.ends_with("-s1") ? std::optional(1) : std::nullopt,
            .streams = streams};
}

std::vector<std::string> ids_of(const std::vector<Plot>& plots) {
    std::vector<std::string> ids(plots.size());
    std::ranges::transform(plots, ids.begin(), &Plot::id);
    return ids;
}

class Report : public Program {
protected:
    /// Means something to HTML, gnuplot, LaTeX, a shell and a spreadsheet.
    const std::string odd_name = "=</script><b>a_b^{c} `touch x` @y 'z' $1 &#x41; ]]> \\U+0041 5% \\n é";

    void SetUp() override {
        std::string lines;
        for (const Record& run :
             {plotted_run("exact", "<img src=x>.csv", 10, 0.002), plotted_run("exact", "b.csv", 9, 3e-5),
              plotted_run("exact", "c.csv", 200, 1.5), plotted_run(odd_name, "<img src=x>.csv", 10, 0.1),
              plotted_run(odd_name, "b.csv", 9, 0.2), plotted_run("z3", "b.csv", 9, 1),
              plotted_run("z3", "c.csv", 200, 9)}) {
            lines += record_line(run) + "\n";
        }
        write("r/runs.jsonl", lines);
    }
};

TEST(Plots, JoinOnlyInstancesOfOneFamily) {
    const std::vector<Record> records{
        plotted_run("a", "tight-10x8-50%-s1", 10, 1), plotted_run("a", "train-20x8-50%-s1", 20, 1),
        plotted_run("a", "tight-30x8-90%-s1", 30, 1), plotted_run("a", "tight-40x8-50%-s1", 40, 1),
        plotted_run("a", "mine.csv", 50, 1),          plotted_run("a", "yours.csv", 60, 1)};
    const std::vector<Plot> plots = plots_of(Findings(records));
    ASSERT_THAT(ids_of(plots), ElementsAre("cactus", "scaling"));
    std::vector<std::vector<double>> lines;
    for (const Plot::Line& line : plots[1].series.at(0).lines) {
        std::ranges::transform(line, std::back_inserter(lines.emplace_back()), &Plot::Point::x);
    }
    EXPECT_EQ(lines, (std::vector<std::vector<double>>{{10, 40}, {20}, {30}, {50}, {60}}));
}

TEST(Plots, CountARefutedPlantedNetworkAsNotScheduled) {
    std::vector<Record> records;
    for (const char* instance :
         {"ring-9x8-10%-s1", "grid-9x8-10%-s1", "ring-9x8-90%-s1", "grid-9x8-90%-s1"}) {
        records.push_back(plotted_run("a", instance, 9, 1));
        records.back().fullness = 0.5;
    }
    records.back().verdict = "infeasible";
    records.back().valid.reset();
    const Plot::Line line = plots_of(Findings(records)).at(0).series.at(0).lines.at(0);
    EXPECT_EQ((std::array{line.at(0).x, line.at(0).y, line.at(1).x, line.at(1).y}),
              (std::array{10.0, 100.0, 90.0, 50.0}));
}

TEST(Plots, AreLeftOutForOneInstance) {
    const std::vector<Record> records{plotted_run("a", "i.csv", 10, 1), plotted_run("b", "i.csv", 10, 2)};
    EXPECT_THAT(ids_of(plots_of(Findings(records))), IsEmpty());
    EXPECT_THAT(ids_of(scatter_plots_of(Findings(records))), IsEmpty());
}

TEST(Plots, GiveEachMethodAColourAndAMarkerOfItsOwn) {
    std::vector<std::string> names{"mine", "yours"};
    std::ranges::for_each(methods(), [&](const Method& method) { names.emplace_back(method.name); });
    std::set<std::string> colours;
    std::set<std::pair<Marker, bool>> markers;
    for (const auto& [name, look] : looks_of(names)) {
        colours.insert(look.colour);
        markers.emplace(look.marker, look.is_hollow);
    }
    EXPECT_EQ(colours.size(), names.size());
    EXPECT_EQ(markers.size(), names.size());
    EXPECT_EQ(looks_of({"z3"}).at("z3").colour, looks_of(names).at("z3").colour);
}

TEST(Latex, KeepsNamesAsTextAndSplitsWhatExceedsAPage) {
    Table table{"a\nb", "", {"name", "n"}, {{"[x] 5% & \\y --z é т", "12"}}};
    EXPECT_THAT(
        table_latex(table),
        AllOf(
            testing::StartsWith("% a\\x0ab\n"), HasSubstr("{@{}lr@{}}"),
            HasSubstr(
                R"({[}x] 5\% \& \textbackslash{}y {-}{-}z é \ifdefined\Umathchar т\else(U+0442)\fi{} & 12 \\)")));
    table.header.resize(12, "heading");
    table.rows.assign(50, std::vector<std::string>(12, "1234567890"));
    const std::string latex = table_latex(table);
    int tabulars = 0;
    for (std::size_t at = 0; (at = latex.find("\\begin{tabular}", at + 1)) != std::string::npos;) {
        ++tabulars;
    }
    EXPECT_EQ(tabulars, 2 * 2);
}

TEST_F(Report, OpensInChromiumAndSortsAndFilters) {
    ASSERT_GIVES("nowait report r", 0);
    EXPECT_GIVES("grep -c -e '<img src=x' -e '<b>' -e 'src=\"http' r/report.html", 1, "0");
    EXPECT_GIVES("grep -o 'href=\"data:text/csv.*' r/report.html", 0, ",%22%27%3D%3C/script");
    EXPECT_THAT(read("r/report.html"), HasSubstr("Permission is hereby granted"));
    write("used.html", read("r/report.html") + R"js(<script>
        const all = (selector) => [...document.querySelectorAll(selector)];
        const streams = () => all(".instances tbody tr:not([hidden])").map((row) => row.cells[1].textContent);
        const seen = [all("canvas").map((canvas) => canvas.dataset.drawn), all("option").length];
        for (const column of [1, 1, 4]) {
            all(".instances th button")[column].click();
            seen.push(streams());
        }
        all("#filter")[0].value = "C.CSV valid";
        all("#filter")[0].dispatchEvent(new Event("input"));
        all("select")[0].selectedIndex = 1;
        all("select")[0].dispatchEvent(new Event("change"));
        seen.push(streams(), Chart.getChart(all("#scatter canvas")[0]).options.scales.x.title.text);
        document.title = seen.join(" ");
        </script>)js");
    EXPECT_GIVES(
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --user-data-dir=profile $(test $UID = 0 && echo "
        "--no-sandbox) "
        "--enable-logging=stderr --dump-dom \"file://$PWD/used.html\" | grep '<title>'",
        0, "<title>7,7,2 2 9,10,200 200,10,9 9,10,200 200 seconds of z3<");
    EXPECT_THAT(err(), Not(HasSubstr("CONSOLE")));
}

TEST_F(Report, WritesFiguresInWhichNamesStayText) {
    ASSERT_GIVES("nowait report r --figures f >&2 && ls f | xargs", 0,
                 "cactus.pdf cactus.svg instances.csv instances.tex methods.csv methods.tex scaling.pdf "
                 "scaling.svg scatter-exact-");
    EXPECT_GIVES(
        "xmllint --noout f/*.svg && xmllint --xpath \"string(//*[local-name()='text'][contains(., "
        "'script')])\" f/scaling.svg",
        0, odd_name);
    EXPECT_GIVES("pdftotext f/scaling.pdf -", 0, odd_name);
    EXPECT_THAT(read("f/instances.csv"),
                AllOf(HasSubstr(",\"'" + odd_name + "\","),
                      HasSubstr("\nc.csv,200,0%,feasible,valid 1.5 s,,valid 9 s\n")));
    EXPECT_FALSE(exists("x"));
    EXPECT_GIVES("program=$(which nowait); PATH=/nowhere $program report r --figures g", 2,
                 "needs the program gnuplot");
    EXPECT_FALSE(exists("g"));
}

}  // namespace
}  // namespace nowait
