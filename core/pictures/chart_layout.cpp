#include "core/pictures/chart_layout.hpp"

#include <fmt/core.h>

#include "core/model/error.hpp"
#include "core/model/line.hpp"

namespace nowait {
namespace {

constexpr std::int64_t readable_bars = 4000;
/// A range of this many frame times leaves a frame 8 pixels of the chart's 960.
constexpr Ticks readable_frames = 120;
/// The search for a busy stretch looks at no more bars than this.
constexpr std::int64_t searched_bars = 200'000;

/// The largest of 1, 2, 5, 10, 20 and so on that is at most `value`, which is positive.
Ticks round_length(Ticks value) {
    Ticks power = 1;
    while (power <= value / 10) {
        power *= 10;
    }
    const Ticks digit = value / power;
    return power * (digit >= 5 ? 5 : std::min<Ticks>(digit, 2));
}

/// The median time for which a frame holds a link. Every frame of the slot model takes one slot.
Ticks usual_frame_time(const Instance& instance) {
    std::vector<Ticks> times;
    for (StreamId s = 0; s < instance.size() && !instance.is_chain() && std::ssize(times) < searched_bars;
         ++s) {
        for (const Hop hop : instance.footprint(s)) {
            times.push_back(hop.length);
        }
    }
    if (times.empty()) {
        return 1;
    }
    const auto median = times.begin() + std::ssize(times) / 2;
    std::ranges::nth_element(times, median);
    return *median;
}

/// Where a stretch of `length` begins that has many bars: at 0, unless another has twice as many.
Ticks busy_start(const Instance& instance, const Schedule& schedule, Ticks length, Ticks cycle) {
    Ticks searched = cycle;
    while (searched > length && !has_at_most(searched_bars, instance, schedule, {0, searched})) {
        searched /= 8;
    }
    if (searched <= length) {
        return 0;
    }
    std::vector<Ticks> starts;
    for_each_bar(instance, schedule, {0, searched}, [&](const Bar& bar) {
        starts.push_back(std::max<Ticks>(bar.time.begin, 0));
        return true;
    });
    std::ranges::sort(starts);
    const auto bars_from = [&](Ticks begin) {
        return std::ranges::lower_bound(starts, begin + length) - std::ranges::lower_bound(starts, begin);
    };
    const Ticks step = round_length(std::max<Ticks>(length / 10, 1));
    Ticks best = 0;
    std::ptrdiff_t most = 2 * bars_from(0);
    for (const Ticks start : starts) {
        const Ticks begin = start - start % step;
        if (const std::ptrdiff_t bars = bars_from(begin); bars > most) {
            best = begin;
            most = bars;
        }
    }
    return best;
}

/// Puts a link between switches behind one that leads to it, so that a frame's bars form a stair, as round a
/// ring. The other links keep their places at the end.
std::vector<LinkId> in_trails(const Network& network, const std::vector<LinkId>& rows) {
    const auto is_inner = [&](LinkId id) {
        return network.is_switch(network.links()[id].from) && network.is_switch(network.links()[id].to);
    };
    std::vector<std::vector<LinkId>> leaving(network.nodes().size());
    for (const LinkId id : rows) {
        if (is_inner(id)) {
            leaving[network.links()[id].from].push_back(id);
        }
    }
    std::vector<LinkId> ordered;
    std::vector<bool> is_placed(network.links().size());
    for (LinkId id : rows) {
        while (!is_placed[id]) {
            is_placed[id] = true;
            ordered.push_back(id);
            const Link& link = network.links()[id];
            const auto next = std::ranges::find_if(leaving[link.to], [&](LinkId other) {
                return !is_placed[other] && network.links()[other].to != link.from;
            });
            id = next == leaving[link.to].end() ? id : *next;
        }
    }
    return ordered;
}

}  // namespace

bool has_at_most(std::int64_t bars, const Instance& instance, const Schedule& schedule, Range range) {
    return for_each_bar(instance, schedule, range, [&](const Bar&) { return --bars >= 0; });
}

Ticks drawn_cycle(const Instance& instance, const Schedule& schedule) {
    return instance.is_chain() ? instance.hyperperiod() : cycle_of(instance.problem(), schedule);
}

Range range_to_draw(const Instance& instance, const Schedule& schedule, std::span<const Fault> faults,
                    const GanttOptions& options) {
    if (options.to) {
        if (*options.to <= options.from) {
            throw InputError("the range to draw is empty: --to must be above --from");
        }
        return {options.from, *options.to};
    }
    const Ticks cycle = drawn_cycle(instance, schedule);
    const Ticks longest = saturate(Wide{readable_frames} * usual_frame_time(instance));
    // The whole cycle is worth somewhat thinner bars.
    Ticks length = cycle - cycle / 4 <= longest ? cycle : round_length(longest);
    length = std::min(length, limits::hyperperiod);
    const bool may_move = options.from == 0 && !options.is_from_given;
    const auto collision = std::ranges::find(faults, "collision", &Fault::kind);
    const bool shows_collision = may_move && collision != faults.end();
    const Ticks start = may_move && !shows_collision
                            ? busy_start(instance, schedule, length, std::min(cycle, limits::hyperperiod))
                            : options.from;
    for (;; length = round_length(length - 1)) {
        const Ticks from = shows_collision && length < cycle
                               ? std::max<Ticks>(0, floor_mod(*collision->time, cycle) - length / 2)
                               : start;
        if (length == 1 || has_at_most(readable_bars, instance, schedule, {from, from + length})) {
            return {from, from + length};
        }
    }
}

std::vector<LinkId> row_order(const Problem& problem, std::vector<LinkId> rows) {
    if (!problem.is_timed()) {
        return rows;
    }
    const Network& network = problem.timed().network;
    const auto shape = find_line(network);
    const Line* line = std::get_if<Line>(&shape);
    std::ranges::stable_sort(rows, {}, [&](LinkId id) {
        const Link& link = network.links()[id];
        const Ticks from = line != nullptr ? line->position[link.from] : 0;
        if (!network.is_switch(link.from) || !network.is_switch(link.to)) {
            return std::pair(network.is_switch(link.from) ? 3 : 2, from);
        }
        return line != nullptr && from > line->position[link.to] ? std::pair(1, -from) : std::pair(0, from);
    });
    return line != nullptr ? rows : in_trails(network, rows);
}

std::string what_bars_include(const Problem& problem) {
    std::string text;
    if (problem.rules().clock_error > 0) {
        text = fmt::format("Each bar ends with {} ns of idle time for the clock error.",
                           problem.rules().clock_error);
    }
    const auto has_several_sizes = [](const TimedStream& stream) {
        return stream.smallest_bytes() < stream.bytes;
    };
    if (problem.is_timed() && std::ranges::any_of(problem.timed().streams, has_several_sizes)) {
        text.append(text.empty() ? "" : " ")
            .append("A bar reaches from the start of the stream's smallest frame to the end of its largest.");
    }
    return text;
}

std::string requirements_of(const Problem& problem, StreamId s) {
    if (!problem.is_timed()) {
        return "";
    }
    const TimedStream& stream = problem.timed().streams[s];
    std::string text = stream.burst > 1 ? fmt::format("; a burst of {}", stream.burst) : "";
    if (stream.smallest_bytes() < stream.bytes) {
        text += fmt::format("; frames from {} B", stream.min_bytes);
    }
    if (stream.copies > 1) {
        text += fmt::format("; one of {} copies", stream.copies);
    }
    if (stream.bounds) {
        text += fmt::format("; offset {} to {}", stream.bounds->earliest, stream.bounds->latest);
        text += stream.bounds->due != unbounded ? fmt::format("; due at {}", stream.bounds->due) : "";
    }
    return stream.priority ? fmt::format("{}; priority {}", text, *stream.priority) : text;
}

}  // namespace nowait
