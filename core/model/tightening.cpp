#include "core/model/tightening.hpp"

#include <algorithm>

#include "core/model/limits.hpp"

namespace nowait {

Problem with_all_due(const Problem& problem, Ticks due) {
    const Problem timed = problem.in_timed_form();
    std::vector<TimedStream> streams = timed.timed().streams;
    for (StreamId s = 0; s < problem.size(); ++s) {
        TimedStream& stream = streams[s];
        if (problem.is_kept(s) && offset_range(problem.kept().times(s), stream.period).begin < 0) {
            continue;  // Its frames cannot be counted from another one, and the evident bound covers them.
        }
        stream.bounds = stream.bounds.value_or(TimeBounds{.latest = limits::time});
        if (!problem.is_kept(s)) {
            // A stream that begins later could count its frames from an earlier one, and would end sooner.
            stream.bounds->latest = std::min(stream.bounds->latest,
                                             stream.bounds->earliest + stream.period - 1 + problem.jitter(s));
        }
        stream.bounds->due = std::min(stream.bounds->due, due);
    }
    return timed.with_requirements(std::move(streams));
}

Problem with_guard(const Problem& problem, Ticks guard) {
    Rules rules = problem.rules();
    rules.guard = std::max(rules.guard, guard);
    return problem.in_timed_form().under(rules);
}

}  // namespace nowait
