#include "experiments/runner/shrinking.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

std::vector<SlotProblem> simpler(const SlotProblem& problem) {
    std::vector<SlotProblem> result;
    const auto add_changed = [&](std::size_t first, std::size_t last, const auto& change) {
        std::vector<SlotStream> streams = problem.streams;
        std::for_each(streams.data() + first, streams.data() + last, change);
        std::erase_if(streams, [](const SlotStream& stream) { return stream.period == 0; });
        if (streams != problem.streams) {
            result.push_back(numbered(std::move(streams)));
        }
    };
    const std::size_t count = problem.streams.size();
    std::uint32_t switches = 1;
    for (std::size_t s = 0; s < count; ++s) {
        add_changed(s, s + 1, [](SlotStream& stream) { stream.period = 0; });
        switches = std::max({switches, problem.streams[s].src, problem.streams[s].dst});
    }
    for (std::uint32_t gone = 2; gone <= switches; ++gone) {
        add_changed(0, count, [&](SlotStream& stream) {
            stream.src -= stream.src >= gone ? 1 : 0;
            stream.dst -= stream.dst >= gone ? 1 : 0;
        });
    }
    const auto step_towards = [](std::uint32_t& end, std::uint32_t other) {
        end = end < other ? end + 1 : std::max(end - 1, other);
    };
    for (std::size_t s = 0; s < count; ++s) {
        add_changed(s, s + 1, [](SlotStream& stream) { stream.jitter = unbounded; });
        add_changed(s, s + 1, [&](SlotStream& stream) { step_towards(stream.src, stream.dst); });
        add_changed(s, s + 1, [&](SlotStream& stream) { step_towards(stream.dst, stream.src); });
        add_changed(s, s + 1, [](SlotStream& stream) { stream.period = (stream.period + 1) / 2; });
    }
    return result;
}

/// Without one stream and its copies.
Problem without_stream(const Problem& problem, StreamId dropped) {
    std::vector<StreamId> rest(problem.size());
    std::iota(rest.begin(), rest.end(), 0);
    std::erase_if(rest, [&](StreamId s) { return problem.original(s) == dropped; });
    // A part has the cycle of the whole, which its files would not.
    const Problem part = problem.part(rest);
    return Problem(part.timed(), part.rules()).keeping(part.kept().copy());
}

}  // namespace

std::vector<Problem> simpler_problems(const Problem& problem) {
    std::vector<Problem> problems;
    if (problem.has_kept()) {
        problems.push_back(problem.without_kept());
    }
    if (problem.is_timed()) {
        for (StreamId s = 0; s < problem.size(); s += problem.copies(s)) {
            problems.push_back(without_stream(problem, s));
        }
    } else if (!problem.has_kept()) {
        for (SlotProblem& streams : simpler(problem.slots())) {
            problems.emplace_back(std::move(streams), problem.rules());
        }
    }
    return problems;
}

}  // namespace nowait
