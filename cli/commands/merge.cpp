#include "cli/campaign_options.hpp"

namespace nowait::cli {
namespace {

Exit run_merge(const Arguments& arguments) {
    const std::string folder = arguments.required("out");
    const std::vector<Record> records = merge_records(arguments.operands(), folder);
    return conclude(arguments, Findings(records), folder);
}

}  // namespace

Command merge_command() {
    return {"merge",
            "DIR...",
            "Join the records of several shards",
            "Adds the records that the output folder lacks, cross-checks all and writes their report.",
            Options{{"out", "DIR", "Required."}} + outcome_options(),
            {"nowait merge out/examples --out out/all"},
            run_merge};
}

}  // namespace nowait::cli
