#include "experiments/analysis/capacity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "experiments/analysis/families.hpp"

namespace nowait {
namespace {

/// Records of an earlier campaign may lie above the first failure, and do not count.
Summit summit_of(Runs climb) {
    std::ranges::sort(climb, {}, [](const Record* run) { return asked_percent(*run); });
    Summit summit{.lowest_percent = asked_percent(*climb.front()).value_or(0)};
    for (const Record* run : climb) {
        if (run->valid != true) {
            summit.has_failed = true;
            break;
        }
        summit.percent = asked_percent(*run);
    }
    return summit;
}

Summit median_summit(const Runs& of_one_method) {
    std::vector<Summit> summits;
    std::ranges::transform(grouped(of_one_method, &Record::seed), std::back_inserter(summits), summit_of);
    std::ranges::sort(summits, {}, &Summit::percent);
    return summits[(summits.size() - 1) / 2];
}

std::string summit_text(const Summit& summit) {
    if (!summit.percent) {
        return fmt::format("below {:g}%", summit.lowest_percent);
    }
    return fmt::format("{:g}%{}", *summit.percent, summit.has_failed ? "" : " or more");
}

}  // namespace

Runs load_climbs_among(const Runs& runs) {
    return runs_where(runs, [](const Record& run) { return run.climb == "load" && asked_percent(run); });
}

std::vector<Capacity> capacities_of(const Runs& runs) {
    std::vector<Capacity> capacities;
    for (const Runs& group : grouped(load_climbs_among(runs), &Record::group)) {
        const auto family = [](const Record& run) { return family_of(run, Varying::load); };
        const std::vector<Runs> families = grouped(group, family);
        const bool is_one_network =
            !group.front()->group.empty() && families.size() == grouped(group, &Record::streams).size();
        for (const Runs& own : families) {
            Capacity& capacity = capacities.emplace_back(
                Capacity{is_one_network ? own.front()->group : family(*own.front()), own.front()->streams});
            for (const Runs& of_method : grouped(own, &Record::method)) {
                capacity.summits[of_method.front()->method] = median_summit(of_method);
            }
        }
    }
    return capacities;
}

Table capacity_table(const Runs& runs) {
    const std::vector<std::string> methods = methods_in(load_climbs_among(runs));
    Table table{
        "Highest load scheduled",
        "The load of the fullest link on the shortest routes. It rises in steps until the method first "
        "fails. With several seeds, this is the lower median.",
        {"network", "streams"}};
    table.header.insert(table.header.end(), methods.begin(), methods.end());
    for (const auto& [network, streams, summits] : capacities_of(runs)) {
        table.rows.push_back({network, std::to_string(streams)});
        for (const std::string& method : methods) {
            table.rows.back().push_back(summits.contains(method) ? summit_text(summits.at(method)) : "-");
        }
    }
    return table;
}

}  // namespace nowait
