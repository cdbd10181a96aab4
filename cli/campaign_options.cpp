#include "cli/campaign_options.hpp"

#include <fmt/core.h>

#include "core/model/error.hpp"
#include "core/text/output_file.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/report/report.hpp"
#include "experiments/runner/record_file.hpp"
#include "solver/methods.hpp"

#include <algorithm>

namespace nowait::cli {
namespace {

void read_methods(const Arguments& arguments, CampaignOptions& options) {
    for (const std::string& text : arguments.all("external")) {
        External external = parse_external(text);
        if (options.external(external.name) != nullptr) {
            throw InputError(fmt::format("--external: two solvers are called {}", quote(external.name)));
        }
        require_program(external);
        options.externals.push_back(std::move(external));
    }
    for (const std::string& name : arguments.list("methods")) {
        options.methods.emplace_back(options.external(name) != nullptr ? name : find_method(name).name);
    }
}

void read_shard(const std::string& text, CampaignOptions& options) {
    const std::size_t slash = text.find('/');
    if (slash == std::string::npos) {
        throw InputError(fmt::format("--shard: {} is not of the form I/N, such as 1/4", quote(text)));
    }
    const std::int64_t shards = option_number("shard", text.substr(slash + 1), Quantity::count, 1, 1'000'000);
    options.shard = option_number("shard", text.substr(0, slash), Quantity::count, 1, shards);
    options.shards = shards;
}

}  // namespace

Option out_option(std::string_view usual) {
    return {"out", "DIR", fmt::format("Where the results go. Default: {}.", usual)};
}

Options method_options() {
    return {
        {"methods", "A,B", "The methods to run, of those that 'nowait solve --help' lists."},
        {.name = "external",
         .value = "NAME=COMMAND",
         .help =
             "Also run a solver of your own, without a shell. {instance}, {network} and {schedule} stand for "
             "paths. "
             "It exits with 0 after writing a schedule, 1 for infeasible or 3 for unknown. May be repeated.",
         .repeats = true},
        {"time-limit", "SECONDS", "For each run."},
        {"seed", "S", "Default: 1."}};
}

Options resource_options() {
    return {{"memory-limit", "SIZE", "For each run, such as 512MiB. A bare number is in MiB. Default: 4GiB."},
            {"threads", "N", "For each run. Default: all cores."},
            {"jobs", "N", "Runs at a time. Default: 1, since they disturb each other's times."},
            {"again", "", "Repeat the runs that are already recorded, as after changing a solver."},
            {"shard", "I/N", "Run only every N-th instance, beginning with the I-th, counted from 1."}};
}

CampaignOptions campaign_from(const Arguments& arguments) {
    CampaignOptions options;
    read_methods(arguments, options);
    options.time_limit = arguments.seconds("time-limit");
    options.seed = arguments.number("seed", Quantity::count, 0, unbounded).value_or(1);
    options.threads =
        static_cast<unsigned>(arguments.number("threads", Quantity::count, 0, 4096).value_or(0));
    options.jobs = static_cast<unsigned>(arguments.number("jobs", Quantity::count, 1, 512).value_or(1));
    if (const std::string size = arguments.text("memory-limit"); !size.empty()) {
        const bool is_bare = std::isdigit(static_cast<unsigned char>(size.back())) != 0;
        options.memory_limit =
            option_number("memory-limit", is_bare ? size + " MiB" : size, Quantity::size, 1, unbounded);
    }
    options.again = arguments.has("again");
    read_shard(arguments.text("shard", "1/1"), options);
    return options;
}

ProgressLine::ProgressLine(CampaignOptions& options) {
    options.on_start = [this](std::size_t begun, std::size_t total, const Record& run) {
        const std::string count = total == 0 ? std::to_string(begun) : fmt::format("{}/{}", begun, total);
        line_.show(fmt::format("[{}] {} {}", count, run.method, run.label()));
    };
    options.warn = [this](const std::string& warning) {
        line_.clear();
        warn(warning);
    };
}

std::vector<Record> run_with_progress(const std::vector<Case>& cases, CampaignOptions options,
                                      const std::string& folder) {
    CampaignResult result;
    {
        const ProgressLine progress(options);
        result = run_campaign(cases, options, folder);
    }
    if (result.skipped > 0) {
        fmt::print(stderr, "skipped {} already recorded in {}, and did {}; --again repeats them\n",
                   count_of(result.skipped, "run"), printable(records_path(folder)), result.ran);
    }
    return std::move(result.records);
}

std::vector<Record> load_records(const std::string& path) {
    const RecordFile file = read_record_file(path);
    if (file.torn_bytes > 0) {
        warn(fmt::format("{}: passed over a torn last record", printable(path)));
    }
    return latest_records(file.records);
}

Exit conclude(const Findings& findings, const std::string& folder) {
    const std::string report = folder + (folder.ends_with('/') ? "" : "/") + "report.html";
    write_file(report, report_html(findings));
    const Runs runs = all_runs(findings.records());
    fmt::print("{}{}", table_text(method_table(findings, runs)), table_text(agreement_table(runs)));
    bool ours_crashed = false;
    for (const Record* run : runs_where(runs, [](const Record& one) { return one.status == "crash"; })) {
        fmt::print("{}\n",
                   printable(fmt::format("{}: {} crashed: {}", run->label(), run->method, run->detail)));
        ours_crashed |= std::ranges::find(methods(), run->method, &Method::name) != methods().end();
    }
    const std::vector<std::string> complaints = findings.complaints();
    for (const std::string& complaint : complaints) {
        fmt::print("{}\n", complaint);
    }
    const auto undecided = std::ranges::count_if(runs, [](const Record* run) { return !run->is_decided(); });
    fmt::print("{}; {} of {} gave no verdict\nreport: {}\n",
               complaints.empty() ? "no disagreement and no invalid answer"
                                  : "FAILED: " + count_of(complaints.size(), "wrong answer"),
               undecided, count_of(runs.size(), "run"), printable(report));
    if (!complaints.empty()) {
        return Exit::no;
    }
    return ours_crashed ? Exit::our_fault : Exit::yes;
}

}  // namespace nowait::cli
