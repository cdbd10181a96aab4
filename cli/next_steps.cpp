#include "cli/next_steps.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace nowait::cli {
namespace {

void suggest_what_fits(const Arguments& arguments, std::vector<std::string>& steps) {
    if (arguments.text("objective") != "streams") {
        steps.emplace_back("'nowait solve --objective streams' schedules what fits and names what to drop");
    }
}

bool is_tipped_by_jitter(const Diagnosis& diagnosis) {
    return std::ranges::any_of(diagnosis.tipping,
                               [](const Tipping& tipping) { return tipping.rules.front() == "jitter"; });
}

}  // namespace

std::vector<std::string> next_steps(const Arguments& arguments, const Problem& problem,
                                    const Infeasible& refutation, const Diagnosis& diagnosis) {
    const std::vector<Infeasible>& causes = diagnosis.causes.list;
    std::vector<std::string> steps;
    if (problem.is_timed() && is_tipped_by_jitter(diagnosis)) {
        steps.emplace_back(
            "raise the column 'jitter', which bounds how far a frame may leave off its period; TSNKit's "
            "bounds "
            "the variation in delay, which is always 0 here");
    }
    const auto leaves_routes_open = [](const Infeasible& cause) {
        return cause.scope.routes == Scope::Routes::shortest;
    };
    if (problem.rules().routing == Routing::shortest && leaves_routes_open(refutation) &&
        std::ranges::all_of(causes, leaves_routes_open)) {
        steps.emplace_back("--routing search tries other routes");
    }
    suggest_what_fits(arguments, steps);
    if (!causes.empty()) {
        steps.emplace_back(problem.is_timed() ? "'nowait inspect' shows all latencies and loads"
                                              : "'nowait inspect' shows all loads");
    }
    return steps;
}

std::vector<std::string> next_steps(const Arguments& arguments, const Problem& problem,
                                    const Undecided& undecided) {
    // SAT seldom decides more than this.
    constexpr StreamId most_streams_for_sat = 300;
    const std::string method = arguments.text("method", "auto");
    std::vector<std::string> steps;
    if (undecided.cause == Undecided::Cause::time) {
        steps.emplace_back("a longer --time-limit may decide it");
    }
    if (method != "auto") {
        steps.emplace_back("--method auto also tries the other methods");
    } else if (problem.size() <= most_streams_for_sat && undecided.cause != Undecided::Cause::memory) {
        steps.emplace_back("--method sat gives all of the time to an exact search");
    }
    suggest_what_fits(arguments, steps);
    if (const StreamId placed = undecided.partial.placed();
        placed > 0 && !arguments.has("partial") && !arguments.has("objective")) {
        steps.push_back(fmt::format("--partial FILE saves the {} placed so far", count_of(placed, "stream")));
    }
    return steps;
}

}  // namespace nowait::cli
