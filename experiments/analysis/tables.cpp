#include "experiments/analysis/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/formats/explanation.hpp"

namespace nowait {
namespace {

/// One of the method table's columns.
std::string_view ending_of(const Findings& findings, const Record& run) {
    if (findings.is_wrong(run)) {
        return "wrong";
    }
    return run.status != "ok" ? run.status : run.verdict;
}

std::string cell_of(const Findings& findings, const Record* run, StartUp start_up) {
    if (run == nullptr) {
        return "-";
    }
    if (findings.is_wrong(*run)) {
        return run->is_invalid() ? "INVALID" : "WRONG: " + run->verdict;
    }
    const char* remark = start_up == StartUp::mixed && run->includes_start_up() ? " with start-up" : "";
    if (run->value) {
        return fmt::format("{} {} in {}{}", run->is_optimal() ? "optimal" : "value", *run->value,
                           duration_text(run->seconds), remark);
    }
    if (!run->is_decided()) {
        return std::string(ending_of(findings, *run));
    }
    const char* word = run->valid == true ? "valid" : "feasible";
    return fmt::format("{} {}{}", run->verdict == "feasible" ? word : "refuted", duration_text(run->seconds),
                       remark);
}

/// What the sound answers among the runs on one instance say.
std::string verdict_of(const Findings& findings, const Runs& runs) {
    const Runs solved = solved_among(findings, runs);
    return solved.empty() ? "unknown" : solved.front()->verdict;
}

}  // namespace

StartUp start_up_in(const Runs& runs) {
    // Only a run that answers can state its own time.
    const Runs decided = runs_where(runs, &Record::is_decided);
    const Runs& timed = decided.empty() ? runs : decided;
    const std::size_t including = runs_where(timed, &Record::includes_start_up).size();
    if (including == 0) {
        return StartUp::left_out;
    }
    return including == timed.size() ? StartUp::included : StartUp::mixed;
}

std::string timed_name(const Runs& of_one_method) {
    constexpr std::array remarks{"", " (with start-up)", " (partly with start-up)"};
    return of_one_method.front()->method + remarks.at(static_cast<int>(start_up_in(of_one_method)));
}

int load_percent(const Record& run) {
    const auto nearest = static_cast<int>(std::lround(100 * std::min(run.load, 1e6)));
    if (nearest != 100 || run.load == 1) {
        return nearest;
    }
    return run.load > 1 ? 101 : 99;
}

Table instance_table(const Findings& findings, const Runs& runs) {
    Table table{
        runs.empty() || runs.front()->group.empty() ? "Instances" : "Instances: " + runs.front()->group,
        "valid: the method gave a schedule and the verifier accepted it. refuted: it found the instance "
        "infeasible. Times are those of solving alone, unless they are marked as with start-up.",
        {"instance", "streams", "load", "verdict"}};
    std::vector<std::pair<std::string, StartUp>> methods;
    for (const Runs& own : grouped(runs, &Record::method)) {
        methods.emplace_back(own.front()->method, start_up_in(own));
        table.header.push_back(timed_name(own));
    }
    for (const Runs& own : by_instance(runs)) {
        const Record& first = *own.front();
        table.rows.push_back({first.label(), std::to_string(first.streams),
                              fmt::format("{}%", load_percent(first)), verdict_of(findings, own)});
        for (const auto& [method, start_up] : methods) {
            table.rows.back().push_back(cell_of(findings, run_of(own, method), start_up));
        }
    }
    return table;
}

std::size_t count_ending(const Findings& findings, const Runs& runs, std::string_view ending) {
    return std::ranges::count(runs, ending, [&](const Record* run) { return ending_of(findings, *run); });
}

Table method_table(const Findings& findings, const Runs& runs) {
    Table table{"Methods",
                "Each run counts once. The median is over the method's own solved runs. A time that includes "
                "start-up also counts reading and writing.",
                {"method", "runs"}};
    table.header.insert(table.header.end(), run_endings.begin(), run_endings.end());
    table.header.insert(table.header.end(), {"median", "start-up"});
    for (const Runs& own : grouped(runs, &Record::method)) {
        std::vector<std::string> row{own.front()->method, std::to_string(own.size())};
        for (const std::string_view ending : run_endings) {
            row.push_back(std::to_string(count_ending(findings, own, ending)));
        }
        const Runs solved = solved_among(findings, own);
        row.push_back(solved.empty() ? "-" : duration_text(median(seconds_of(solved))));
        row.emplace_back(start_up_names.at(static_cast<int>(start_up_in(own))));
        table.rows.push_back(std::move(row));
    }
    return table;
}

Agreement agreement_of(const std::vector<Runs>& instances, std::string_view first, std::string_view second) {
    Agreement counts;
    for (const Runs& own : instances) {
        const Record* a = run_of(own, first);
        const Record* b = run_of(own, second);
        if (a == nullptr || b == nullptr) {
            continue;
        }
        if (!a->is_decided() || !b->is_decided() || (a->verdict != b->verdict && !a->contradicts(*b))) {
            ++counts.unknown;
        } else {
            ++(a->verdict == b->verdict && !a->is_invalid() && !b->is_invalid() ? counts.agree
                                                                                : counts.disagree);
        }
    }
    return counts;
}

Table agreement_table(const Runs& runs) {
    Table table{
        "Agreement",
        "Over the instances that both methods ran on. An unknown is no agreement, and an invalid answer "
        "agrees with nothing.",
        {"methods", "agree", "disagree", "either unknown"}};
    const std::vector<std::string> methods = methods_in(runs);
    const std::vector<Runs> instances = by_instance(runs);
    for (auto first = methods.begin(); first != methods.end(); ++first) {
        for (auto second = first + 1; second != methods.end(); ++second) {
            const auto [agree, disagree, unknown] = agreement_of(instances, *first, *second);
            if (agree + disagree + unknown > 0) {
                table.rows.push_back({*first + " / " + *second, std::to_string(agree),
                                      std::to_string(disagree), std::to_string(unknown)});
            }
        }
    }
    return table;
}

Table load_table(const Findings& findings, const Runs& runs) {
    const std::vector<std::string> methods = methods_in(runs);
    Table table{"Solved by peak load", "Above 100%, to solve is to refute.", {"load"}};
    table.header.insert(table.header.end(), methods.begin(), methods.end());
    std::vector<Runs> loads = grouped(runs, load_percent);
    std::ranges::sort(loads, {}, [](const Runs& own) { return load_percent(*own.front()); });
    for (const Runs& at_load : loads) {
        table.rows.push_back({fmt::format("{}%", load_percent(*at_load.front()))});
        for (const std::string& method : methods) {
            const Runs own = runs_by(at_load, method);
            const Runs solved = solved_among(findings, own);
            table.rows.back().push_back(own.empty() ? "-" : fmt::format("{}/{}", solved.size(), own.size()));
        }
    }
    return table;
}

std::string routing_of(const Record& run) {
    return run.method +
           (run.rules.routing == Routing::shortest ? " on shortest routes" : " with route search");
}

int fullness_percent(const Record& run) {
    return static_cast<int>(std::lround(100 * std::min(run.fullness.value_or(0), 1e6)));
}

Runs planted_among(const Runs& runs) {
    return runs_where(runs, [](const Record& run) { return run.fullness.has_value(); });
}

Runs scheduled_among(const Runs& runs) {
    return runs_where(runs, [](const Record& run) { return run.valid == true; });
}

Table fullness_table(const Runs& all) {
    const Runs runs = planted_among(all);
    const std::vector<Runs> columns = grouped(runs, routing_of);
    Table table{"Planted networks scheduled, by fullness",
                "Every one has a schedule, though perhaps none on its shortest routes.",
                {"group", "fullness"}};
    for (const Runs& column : columns) {
        table.header.push_back(routing_of(*column.front()));
    }
    for (const Runs& group : grouped(runs, &Record::group)) {
        std::vector<Runs> rows = grouped(group, fullness_percent);
        std::ranges::sort(rows, {}, [](const Runs& row) { return fullness_percent(*row.front()); });
        for (const Runs& row : rows) {
            table.rows.push_back({group.front()->group, fmt::format("{}%", fullness_percent(*row.front()))});
            for (const Runs& column : columns) {
                const Runs own = runs_where(
                    row, [&](const Record& run) { return routing_of(run) == routing_of(*column.front()); });
                table.rows.back().push_back(
                    own.empty() ? "-" : fmt::format("{}/{}", scheduled_among(own).size(), own.size()));
            }
        }
    }
    return table;
}

Table strictness_table(const Findings& findings, const Runs& runs) {
    std::map<std::pair<std::int64_t, int>, std::map<std::string, int>> counts;
    for (const Runs& own : grouped(runs, &Record::instance)) {
        const Runs strict = runs_where(own, [](const Record& run) { return run.rules.strict; });
        const Runs windowed = runs_where(own, [](const Record& run) { return !run.rules.strict; });
        if (!strict.empty() && verdict_of(findings, windowed) == "feasible") {
            ++counts[{own.front()->streams, load_percent(*own.front())}][verdict_of(findings, strict)];
        }
    }
    Table table{
        "The price of strict periodicity",
        "Instances that have a schedule when frames may move within their periods, by whether they also "
        "have one without jitter.",
        {"streams", "load", "windowed exists", "strict exists", "strict refuted", "strict unknown"}};
    for (auto& [size, strict] : counts) {
        table.rows.push_back({std::to_string(size.first), fmt::format("{}%", size.second),
                              std::to_string(strict["feasible"] + strict["infeasible"] + strict["unknown"]),
                              std::to_string(strict["feasible"]), std::to_string(strict["infeasible"]),
                              std::to_string(strict["unknown"])});
    }
    return table;
}

}  // namespace nowait
