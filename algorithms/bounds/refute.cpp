#include "algorithms/bounds/refute.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "algorithms/bounds/loads.hpp"

namespace nowait {
namespace {

std::optional<Certificate> refute_alone(const Instance& instance, StreamId s) {
    const Ticks period = instance.period(s);
    const Ticks allowed = std::min(instance.deadline(s), instance.rules().within_period ? period : unbounded);
    if (instance.latency(s) > allowed) {
        return TooSlow{s, instance.latency(s), allowed};
    }
    // On a tick, the offsets of successive frames run through all multiples of the gcd modulo the tick.
    const Ticks tick = instance.rules().tick;
    if (tick != 1 && period % tick != 0 &&
        (instance.hyperperiod() % tick != 0 || instance.jitter(s) < tick - std::gcd(period, tick))) {
        return OffTick{s};
    }
    return std::nullopt;
}

/// Among the streams of one period on one link, the one that is hardest to dodge.
struct Stiffest {
    Ticks period = 1;
    /// Frame length less jitter bound.
    Ticks stiffness = 0;
    StreamId stream = 0;
};

/// In the timed model, frames differ from link to link, so each link is looked at by itself.
std::optional<Certificate> clash_on_links(const Instance& instance) {
    std::vector<std::vector<Stiffest>> on_link(instance.link_count());
    for (StreamId s = 0; s < instance.size(); ++s) {
        for (const Hop& hop : instance.footprint(s)) {
            const Stiffest own{instance.period(s), hop.length - instance.jitter(s), s};
            std::vector<Stiffest>& known = on_link[hop.link];
            const auto same = std::ranges::lower_bound(known, own.period, {}, &Stiffest::period);
            if (same == known.end() || same->period != own.period) {
                known.insert(same, own);
            } else if (own.stiffness > same->stiffness) {
                *same = own;
            }
        }
    }
    for (LinkId link = 0; link < on_link.size(); ++link) {
        for (auto a = on_link[link].begin(); a != on_link[link].end(); ++a) {
            for (auto b = on_link[link].begin(); b != a; ++b) {
                const Ticks needed = a->stiffness + b->stiffness;
                if (needed > 1 && needed > std::gcd(a->period, b->period)) {
                    return PairClash{b->stream, a->stream, link};
                }
            }
        }
    }
    return std::nullopt;
}

/// In the slot model only jitter-free streams with coprime periods clash. A sweep along the chain keeps,
/// per period, the stream that reaches farthest.
std::optional<Certificate> clash_on_runs(const Instance& instance) {
    const auto first_link = [&](StreamId s) { return instance.footprint(s)[0].link; };
    const auto end_link = [&](StreamId s) { return first_link(s) + instance.footprint(s).size(); };
    std::vector<StreamId> streams;
    std::map<Ticks, std::optional<StreamId>> farthest;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.jitter(s) == 0 && instance.period(s) > 1 && !instance.footprint(s).empty()) {
            streams.push_back(s);
            farthest.try_emplace(instance.period(s));
        }
    }
    if (std::accumulate(farthest.begin(), farthest.end(), Ticks{0},
                        [](Ticks common, const auto& entry) { return std::gcd(common, entry.first); }) != 1) {
        return std::nullopt;
    }
    std::ranges::stable_sort(streams, {}, first_link);
    for (const StreamId s : streams) {
        for (auto& [period, other] : farthest) {
            if (period == instance.period(s)) {
                other = other && end_link(*other) >= end_link(s) ? *other : s;
            } else if (other && end_link(*other) > first_link(s) &&
                       std::gcd(period, instance.period(s)) == 1) {
                return PairClash{*other, s, first_link(s)};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<Certificate> refute(const Instance& instance) {
    if (auto overload = find_overload(instance)) {
        return *std::move(overload);
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (auto certificate = refute_alone(instance, s)) {
            return certificate;
        }
    }
    return instance.timed() != nullptr ? clash_on_links(instance) : clash_on_runs(instance);
}

}  // namespace nowait
