#include "solver/schedule_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/schedule_csv.hpp"
#include "core/formats/tsnkit_schedule.hpp"
#include "core/model/error.hpp"
#include "core/verify/verify.hpp"

namespace nowait {
namespace {

StatedSchedule read_any_schedule(const Problem& problem, const TextFile& file,
                                 const std::optional<TextFile>& routes, UnknownStreams unknown) {
    const bool is_tsnkit = is_tsnkit_offsets(file);
    if (routes && !is_tsnkit) {
        throw InputError(
            file.name +
            ":1: a ROUTE file goes with TSNKit's OFFSET file, whose header is stream,frame,offset");
    }
    return is_tsnkit ? read_tsnkit_schedule(file, routes, problem, unknown)
                     : read_schedule(file, problem, unknown);
}

/// A limit that the schedule's routes or cycle exceed is an error that names the file.
std::vector<Fault> faults_of(const Problem& problem, const Schedule& schedule, std::string_view name,
                             const VerifyOptions& options) {
    try {
        return find_faults(problem, schedule, options);
    } catch (const StreamError& error) {
        throw InputError(
            fmt::format("{}: stream {}: {}", name, quote(problem.name(error.stream())), error.what()));
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", name, error.what()));
    }
}

}  // namespace

StatedSchedule judge_schedule(const Problem& problem, const TextFile& file,
                              const std::optional<TextFile>& routes, bool allow_missing) {
    StatedSchedule stated = read_any_schedule(problem, file, routes, UnknownStreams::are_faults);
    const std::vector<Fault> of_rows = stated.faults;
    for (Fault& fault : faults_of(problem, stated.schedule, file.name, {.allow_missing = allow_missing})) {
        // A stream whose rows were refused has none, which is no second fault.
        if (fault.kind != "missing" ||
            std::ranges::find(of_rows, fault.stream, &Fault::stream) == of_rows.end()) {
            stated.faults.push_back(std::move(fault));
        }
    }
    return stated;
}

Problem keeping_schedule(const Problem& problem, const TextFile& file,
                         const std::optional<TextFile>& routes) {
    StatedSchedule stated = read_any_schedule(problem, file, routes, UnknownStreams::are_dropped);
    if (!stated.faults.empty()) {
        throw InputError(stated.faults.front().message);
    }
    return keeping_schedule(problem, std::move(stated.schedule), file.name);
}

Problem keeping_schedule(const Problem& problem, Schedule kept, std::string_view name) {
    // A kept stream keeps its route even where new ones must take their shortest.
    Rules rules = problem.rules();
    rules.routing = Routing::search;
    const std::vector<Fault> faults =
        faults_of(problem.under(rules), kept, name,
                  {.max_faults = 1, .allow_missing = true, .allow_lone_copies = true});
    if (!faults.empty()) {
        const bool may_have_shifted = !problem.is_timed() && faults.front().kind == "window";
        throw InputError(fmt::format(
            "{}: it cannot be kept, since {}{}; take out the rows of a stream that may move", name,
            faults.front().message,
            may_have_shifted ? "; leftward windows shift when the highest switch number changes" : ""));
    }
    return problem.keeping(std::move(kept));
}

}  // namespace nowait
