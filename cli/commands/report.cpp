#include "cli/campaign_options.hpp"
#include "experiments/runner/record_file.hpp"

namespace nowait::cli {
namespace {

Exit run_report(const Arguments& arguments) {
    const std::string& folder = arguments.operands()[0];
    const std::vector<Record> records = load_records(records_path(folder));
    std::ignore = conclude(Findings(records), folder);
    return Exit::yes;
}

}  // namespace

Command report_command() {
    return {
        "report",
        "DIR",
        "Rebuild DIR/report.html from the records",
        "The page works offline and holds the records as CSV. The exit code is 0 whatever the records say.",
        {},
        {"nowait report out/examples"},
        run_report};
}

}  // namespace nowait::cli
