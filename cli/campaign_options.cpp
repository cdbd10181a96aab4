#include "cli/campaign_options.hpp"

#include <fmt/core.h>

#include "cli/instance_options.hpp"
#include "core/formats/rule_table.hpp"
#include "core/model/error.hpp"
#include "core/text/output_file.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/report/report.hpp"
#include "experiments/runner/program_hash.hpp"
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
        external.program_hash = program_hash_of(external);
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

/// Warns of each solver that is held to a rule which nothing tells it.
void warn_of_untold_rules(const std::vector<Case>& cases, const CampaignOptions& options) {
    for (const External& external : options.externals) {
        for (const Rule& rule : rule_table()) {
            // Strictness is written into a slot instance, and more cycles ask nothing of a solver.
            const bool binds = std::ranges::any_of(cases, [&](const Case& one) {
                const bool is_timed = !one.files.network.empty() || one.request.sizes || one.request.fullness;
                return rule.is_set(one.rules) && (rule.name != "strict" || is_timed);
            });
            if (binds && rule.name != "cycles" && !external.takes_rules() &&
                external.command.find(rule.name) == std::string::npos) {
                warn(fmt::format("{} is held to --{}, but not told of it; put {{rules}} in its command",
                                 printable(external.name), rule.name));
            }
        }
    }
}

Json methods_json(const Findings& findings) {
    Json::Array methods;
    for (const Runs& own : grouped(all_runs(findings.records()), &Record::method)) {
        Json method = Json::Object{{"method", own.front()->method}, {"runs", own.size()}};
        for (const std::string_view ending : run_endings) {
            method.add(std::string(ending), count_ending(findings, own, ending));
        }
        const Runs solved = solved_among(findings, own);
        method.add("median_seconds", solved.empty() ? Json() : Json(median(seconds_of(solved))));
        method.add("start_up", start_up_names.at(static_cast<int>(start_up_in(own))));
        methods.push_back(std::move(method));
    }
    return methods;
}

Exit exit_of(const Findings& findings, bool requires_all) {
    const Runs crashed =
        runs_where(all_runs(findings.records()), [](const Record& run) { return run.status == "crash"; });
    const auto is_ours = [](const Record* run) {
        return std::ranges::find(methods(), run->method, &Method::name) != methods().end();
    };
    if (!findings.complaints().empty()) {
        return Exit::no;
    }
    if (std::ranges::any_of(crashed, is_ours)) {
        return Exit::our_fault;
    }
    return requires_all && !crashed.empty() ? Exit::no : Exit::yes;
}

}  // namespace

Option out_option(std::string_view usual) {
    return {"out", "DIR", fmt::format("Where the results go. Default: {}.", usual)};
}

Options method_options() {
    return {{"methods", "A,B", "The methods to run, of those that 'nowait solve --help' lists."},
            {.name = "external",
             .value = "NAME=COMMAND",
             .help = "Also run a solver of your own, without a shell. {instance}, {network}, {rules}, "
                     "{schedule} and {answer} stand for "
                     "paths. It writes its verdict to {answer}, or else exits with 0 after writing a "
                     "schedule, 1 for infeasible or 3 for unknown. May be repeated.",
             .repeats = true},
            {"time-limit", "SECONDS", "For each run."},
            {"seed", "S", "Default: 1."}};
}

Options resource_options() {
    return {{"memory-limit", "SIZE", "For each run, such as 512MiB. A bare number is in MiB. Default: 4GiB."},
            {"threads", "N", "For each run. Default: all cores."},
            {"jobs", "N", "Runs at a time. Default: 1, since they disturb each other's times."},
            {"again", "",
             "Repeat the runs that are already recorded, as after installing a library that a solver uses."},
            {"keep-files", "",
             "Keep the schedule and output of every run in DIR/runs. Default: those of invalid and crashed "
             "runs."},
            {"shard", "I/N", "Run only every N-th instance, beginning with the I-th, counted from 1."}};
}

Options outcome_options() {
    return {{"require-all", "", "Exit with 1 if any run crashed."}, json_option()};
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
    options.keep_files = arguments.has("keep-files");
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
    warn_of_untold_rules(cases, options);
    CampaignResult result;
    {
        const ProgressLine progress(options);
        result = run_campaign(cases, options, folder);
    }
    for (const std::string& method : result.changed) {
        fmt::print(stderr, "ran {} again, since its program is not the one that was recorded\n",
                   printable(method));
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

Json lines_json(const std::vector<std::string>& lines) {
    return Json::Array(lines.begin(), lines.end());
}

Exit conclude(const Arguments& arguments, const Findings& findings, const std::string& folder,
              Json::Object further) {
    const std::string report = folder + (folder.ends_with('/') ? "" : "/") + "report.html";
    write_file(report, report_html(findings));
    const Runs runs = all_runs(findings.records());
    const std::size_t undecided = runs.size() - runs_where(runs, &Record::is_decided).size();
    const std::vector<std::string> crashes = findings.crashes();
    const std::vector<std::string> complaints = findings.complaints();
    const Exit code = exit_of(findings, arguments.has("require-all"));
    if (arguments.has("json")) {
        Json::Object answer{{"passed", code == Exit::yes},
                            {"runs", runs.size()},
                            {"instances", by_instance(runs).size()},
                            {"undecided", undecided},
                            {"wrong", lines_json(complaints)},
                            {"crashes", lines_json(crashes)},
                            {"methods", methods_json(findings)},
                            {"records", records_path(folder)},
                            {"report", report}};
        std::ranges::move(further, std::back_inserter(answer));
        fmt::print("{}\n", Json(std::move(answer)).dump());
        return code;
    }
    fmt::print("{}{}", table_text(method_table(findings, runs)), table_text(agreement_table(runs)));
    for (const std::vector<std::string>& lines : {crashes, complaints}) {
        std::ranges::for_each(lines, [](const std::string& line) { fmt::print("{}\n", line); });
    }
    const std::string wrong = complaints.empty() ? "no disagreement and no invalid answer"
                                                 : count_of(complaints.size(), "wrong answer");
    const std::string crashed = crashes.empty()
                                    ? ""
                                    : fmt::format(", {} {} crashed", complaints.empty() ? "but" : "and",
                                                  count_of(crashes.size(), "run"));
    fmt::print("{}{}{}; {} of {} gave no verdict\nreport: {}\n", code == Exit::yes ? "" : "FAILED: ", wrong,
               crashed, undecided, count_of(runs.size(), "run"), printable(report));
    return code;
}

}  // namespace nowait::cli
