#include <fmt/core.h>

#include "cli/campaign_options.hpp"
#include "experiments/report/figures.hpp"
#include "experiments/runner/record_file.hpp"

namespace nowait::cli {
namespace {

Exit run_report(const Arguments& arguments) {
    const std::string& folder = arguments.operands()[0];
    const std::vector<Record> records = load_records(records_path(folder));
    const Findings findings(records);
    std::ignore = conclude(arguments, findings, folder);
    if (arguments.has("figures")) {
        const std::vector<Document> figures = figures_of(findings);
        write_documents(arguments.text("figures"), figures);
        fmt::print("figures: {} in {}\n", count_of(figures.size(), "file"),
                   printable(arguments.text("figures")));
    }
    return Exit::yes;
}

}  // namespace

Command report_command() {
    return {
        "report",
        "DIR",
        "Rebuild DIR/report.html from the records",
        "The page works offline and holds the records as CSV. The exit code is 0 whatever the records say.",
        {{"figures", "OUT",
          "Also write each plot as .svg and .pdf, and each table as .csv and .tex, into this folder. The "
          "plots need gnuplot."}},
        {"nowait report out/examples"},
        run_report};
}

}  // namespace nowait::cli
