#include "smt/injections.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

/// The window on the stream's fastest route. Those on its other routes begin at the same time.
Range widest_window(const Instance& instance, const RouteChoices& choices, StreamId s) {
    Range window = instance.window(s);
    for (const TimedRoute& route : choices.empty() ? std::span<const TimedRoute>() : choices[s]) {
        window.end = std::max(window.end, route.window.end);
    }
    return window;
}

std::span<const Ticks> kept_pattern(const Instance& instance, StreamId s) {
    return shortest_pattern(instance.problem().kept().times(s), instance.period(s));
}

/// Where each stream's injections begin, and where the last one's end.
std::vector<std::size_t> stream_starts(std::span<const Injection> injections) {
    std::vector<std::size_t> starts;
    for (std::size_t i = 0; i < injections.size(); ++i) {
        if (injections[i].nominal == 0) {
            starts.push_back(i);
        }
    }
    starts.push_back(injections.size());
    return starts;
}

}  // namespace

std::vector<StreamId> all_streams(const Instance& instance) {
    std::vector<StreamId> streams(instance.size());
    std::iota(streams.begin(), streams.end(), 0);
    return streams;
}

bool depends_on_the_cycle(const Instance& instance) {
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.jitter(s) > 0 && !instance.problem().is_kept(s)) {
            return true;
        }
    }
    return false;
}

Ticks count_injections(const Instance& instance, std::span<const StreamId> streams, Ticks horizon) {
    Wide count = 0;
    for (const StreamId s : streams) {
        if (instance.problem().is_kept(s)) {
            count += std::ssize(kept_pattern(instance, s));
        } else if (!instance.footprint(s).empty()) {
            count += instance.jitter(s) == 0
                         ? 1
                         : ceil_div(std::min(instance.cycle(), horizon), instance.period(s));
        }
    }
    return saturate(count);
}

std::vector<Injection> injections_of(const Instance& instance, const RouteChoices& choices,
                                     std::span<const StreamId> streams, Ticks horizon) {
    std::vector<Injection> injections;
    for (const StreamId s : streams) {
        const Ticks period = instance.period(s);
        if (instance.problem().is_kept(s)) {
            const std::span<const Ticks> times = kept_pattern(instance, s);
            for (Ticks frame = 0; frame < std::ssize(times); ++frame) {
                injections.push_back(
                    {s, std::ssize(times) * period, frame * period, {times[frame], times[frame] + 1}});
            }
            continue;
        }
        const Ticks cycle = instance.jitter(s) == 0 ? period : instance.cycle();
        const Range window = widest_window(instance, choices, s);
        const Range offsets = cycle == period ? first_period_of(window, period) : window;
        const Ticks end = instance.footprint(s).empty() ? 0 : std::min(cycle, horizon);
        for (Ticks nominal = 0; nominal < end; nominal += period) {
            injections.push_back({s, cycle, nominal, {nominal + offsets.begin, nominal + offsets.end}});
        }
    }
    return injections;
}

bool is_hopeless(const Instance& instance, const Injection& injection) {
    const Ticks tick = instance.rules().tick;
    return round_up(injection.times.begin, tick) >= injection.times.end || injection.cycle % tick != 0 ||
           instance.footprint(injection.stream).longest_hop() > injection.cycle;
}

bool has_binding_jitter(const Instance& instance, const Injection& injection) {
    const StreamId s = injection.stream;
    return injection.cycle > instance.period(s) && instance.jitter(s) + 1 < injection.times.length();
}

Ticks coarse_grid_of(const Instance& instance, std::span<const Injection> injections) {
    Ticks grid = 0;
    for (const Injection& injection : injections) {
        grid = std::gcd(grid, injection.times.begin);
        if (injection.nominal == 0) {
            grid = std::gcd(grid, instance.period(injection.stream));
            instance.footprint(injection.stream).for_each_run([&](const Hop& hop, std::uint32_t /*links*/) {
                grid = std::gcd(grid, std::gcd(hop.start, hop.length));
            });
        }
    }
    const Ticks tick = instance.rules().tick;
    return grid > 0 && grid % tick == 0 ? grid : tick;
}

Ticks grid_of(const Instance& instance, std::span<const Injection> injections) {
    Ticks grid = coarse_grid_of(instance, injections);
    for (const Injection& injection : injections) {
        grid =
            std::gcd(grid, has_binding_jitter(instance, injection) ? instance.jitter(injection.stream) : 0);
    }
    return grid % instance.rules().tick == 0 ? grid : instance.rules().tick;
}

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

std::optional<Separation> separation_of(std::span<const Injection> injections, std::size_t a, std::size_t b,
                                        Range forbidden) {
    const Range of_a = injections[a].times;
    const Range of_b = injections[b].times;
    const Ticks step = std::gcd(injections[a].cycle, injections[b].cycle);
    const Ticks lowest = ceil_div(of_a.begin - (of_b.end - 1) - (forbidden.end - 1), step);
    const Ticks highest = floor_div(of_a.end - 1 - of_b.begin - forbidden.begin, step);
    if (lowest > highest) {
        return std::nullopt;
    }
    return Separation{a, b, forbidden, step, lowest, highest};
}

void for_each_separation(const Instance& instance, std::span<const Injection> injections,
                         const Budget& budget, const std::function<bool(const Separation&)>& visit) {
    const std::vector<std::size_t> starts = stream_starts(injections);
    const auto footprint_of = [&](std::size_t k) { return instance.footprint(injections[starts[k]].stream); };
    std::vector<std::optional<Hop>> a_on(instance.link_count());
    // Streams a and b are counted in the order of their injections, and b is not after a.
    const auto separate = [&](std::size_t a, std::size_t b) {
        budget.spend(footprint_of(b).size());
        for (const Range& forbidden : colliding_differences(a_on, footprint_of(b))) {
            for (std::size_t i = starts[a]; i < starts[a + 1]; ++i) {
                for (std::size_t j = starts[b]; j < std::min(i, starts[b + 1]); ++j) {
                    budget.spend(2);
                    const std::optional<Separation> separation = separation_of(injections, i, j, forbidden);
                    if (separation && !visit(*separation)) {
                        return false;
                    }
                }
            }
        }
        return true;
    };

    std::vector<std::vector<std::size_t>> on_link(instance.link_count());
    std::vector<std::size_t> last_met_by(starts.size(), SIZE_MAX);
    for (std::size_t a = 0; a + 1 < starts.size(); ++a) {
        const Footprint footprint = footprint_of(a);
        for (const Hop& hop : footprint) {
            a_on[hop.link] = hop;
            on_link[hop.link].push_back(a);
        }
        for (const Hop& hop : footprint) {
            budget.spend(std::ssize(on_link[hop.link]));
            for (const std::size_t b : on_link[hop.link]) {
                if (std::exchange(last_met_by[b], a) != a && !separate(a, b)) {
                    return;
                }
            }
        }
        for (const Hop& hop : footprint) {
            a_on[hop.link].reset();
        }
    }
}

Schedule schedule_at(const Instance& instance, std::span<const StreamId> streams,
                     std::span<const Injection> injections, std::span<const Ticks> times) {
    std::vector<std::vector<Ticks>> rows(instance.size());
    for (std::size_t i = 0; i < injections.size(); ++i) {
        rows[injections[i].stream].push_back(times[i]);
    }
    for (const StreamId s : streams) {
        if (instance.problem().is_kept(s)) {
            const std::span<const Ticks> kept = instance.problem().kept().times(s);
            rows[s].assign(kept.begin(), kept.end());
        } else if (rows[s].empty()) {
            rows[s] = {instance.offsets(s).begin};
        }
    }
    return Schedule(rows);
}

}  // namespace nowait
