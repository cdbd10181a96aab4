#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "smt/z3/encoding.hpp"

namespace nowait {
namespace {

/// The differences (a's injection time minus b's) at which two frames collide on some link, merged.
/// `a_on` holds a's hop for each link that it uses.
std::vector<Range> colliding_differences(const std::vector<std::optional<Hop>>& a_on, const Footprint& b) {
    std::vector<Range> ranges;
    for (const Hop& hop : b) {
        if (const std::optional<Hop>& own = a_on[hop.link]) {
            ranges.push_back({hop.start - own->start - own->length + 1, hop.start - own->start + hop.length});
        }
    }
    std::ranges::sort(ranges, {}, &Range::begin);
    std::vector<Range> merged;
    for (const Range& range : ranges) {
        if (merged.empty() || range.begin > merged.back().end) {
            merged.push_back(range);
        }
        merged.back().end = std::max(merged.back().end, range.end);
    }
    return merged;
}

/// Keeps a - b out of `forbidden` and of its shifts by every multiple of the gcd of the two cycles.
void keep_apart(z3::solver& solver, const Injection& a, const z3::expr& a_time, const Injection& b,
                const z3::expr& b_time, Range forbidden) {
    z3::context& context = solver.ctx();
    const Ticks step = std::gcd(a.cycle, b.cycle);
    const Ticks lowest = ceil_div(a.times.begin - (b.times.end - 1) - (forbidden.end - 1), step);
    const Ticks highest = floor_div(a.times.end - 1 - b.times.begin - forbidden.begin, step);
    if (lowest > highest) {
        return;
    }
    const z3::expr difference = a_time - b_time;
    constexpr Ticks most_spelled_out = 64;
    if (highest - lowest >= most_spelled_out) {
        const z3::expr turns(context, Z3_mk_fresh_const(context, "turns", context.int_sort()));
        const z3::expr reduced = difference - context.int_val(step) * turns;
        solver.add(reduced >= context.int_val(forbidden.end) &&
                   reduced < context.int_val(forbidden.begin + step));
        return;
    }
    for (Ticks shift = lowest * step; shift <= highest * step; shift += step) {
        solver.add(difference <= context.int_val(forbidden.begin + shift - 1) ||
                   difference >= context.int_val(forbidden.end + shift));
    }
}

}  // namespace

z3::expr_vector encode_ordering(z3::solver& solver, const Instance& instance,
                                std::span<const Injection> injections) {
    z3::context& context = solver.ctx();
    const Ticks tick = instance.rules().tick;
    z3::expr_vector times(context);
    std::vector<int> stream_starts;
    for (const Injection& injection : injections) {
        if (injection.nominal == 0) {
            stream_starts.push_back(static_cast<int>(times.size()));
        }
        const z3::expr ticks = context.int_const(
            fmt::format("t_{}_{}", injection.stream, injection.nominal / instance.period(injection.stream))
                .c_str());
        solver.add(ticks >= context.int_val(ceil_div(injection.times.begin, tick)));
        solver.add(ticks <= context.int_val(floor_div(injection.times.end - 1, tick)));
        times.push_back(tick == 1 ? ticks : context.int_val(tick) * ticks);
    }
    stream_starts.push_back(static_cast<int>(times.size()));

    std::vector<std::optional<Hop>> a_on(instance.link_count());
    for (std::size_t a = 0; a + 1 < stream_starts.size(); ++a) {
        const Footprint footprint = instance.footprint(injections[stream_starts[a]].stream);
        for (const Hop& hop : footprint) {
            a_on[hop.link] = hop;
            if (hop.length > injections[stream_starts[a]].cycle) {
                solver.add(context.bool_val(false));  // The frame meets its own repetition.
            }
        }
        for (std::size_t b = 0; b <= a; ++b) {
            for (const Range& forbidden :
                 colliding_differences(a_on, instance.footprint(injections[stream_starts[b]].stream))) {
                for (int i = stream_starts[a]; i < stream_starts[a + 1]; ++i) {
                    for (int j = stream_starts[b]; j < std::min(i, stream_starts[b + 1]); ++j) {
                        keep_apart(solver, injections[i], times[i], injections[j], times[j], forbidden);
                    }
                }
            }
        }
        for (const Hop& hop : footprint) {
            a_on[hop.link].reset();
        }
    }
    return times;
}

}  // namespace nowait
