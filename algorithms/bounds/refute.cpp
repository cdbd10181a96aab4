#include "algorithms/bounds/refute.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "algorithms/bounds/loads.hpp"
#include "core/model/copy_routes.hpp"
#include "core/model/timing.hpp"

namespace nowait {
namespace {

/// Among the streams of one period on one link, the one that leaves others the least room.
struct LeastFlexible {
    Ticks period = 1;
    /// Its frame's length less its jitter bound: the time for which it holds the link wherever it moves.
    Ticks compulsory_part = 0;
    StreamId stream = 0;
};

std::optional<PairClash> clash_among(std::span<const LeastFlexible> streams, LinkId link,
                                     const Budget& budget) {
    for (auto a = streams.begin(); a != streams.end(); ++a) {
        budget.spend(std::ssize(streams));
        for (auto b = streams.begin(); b != a; ++b) {
            const Ticks needed = a->compulsory_part + b->compulsory_part;
            if (needed > 1 && needed > std::gcd(a->period, b->period)) {
                return PairClash{b->stream, a->stream, link};
            }
        }
    }
    return std::nullopt;
}

/// In the timed model, frames differ from link to link, so each link is looked at by itself.
std::vector<PairClash> clashes_on_links(const Instance& instance, std::size_t most, const Budget& budget) {
    std::vector<std::vector<LeastFlexible>> on_link(instance.link_count());
    for (const StreamId s : instance.first_of_profiles()) {
        budget.spend(instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            const LeastFlexible own{instance.period(s), hop.length - instance.jitter(s), s};
            std::vector<LeastFlexible>& known = on_link[hop.link];
            const auto same = std::ranges::lower_bound(known, own.period, {}, &LeastFlexible::period);
            if (same == known.end() || same->period != own.period) {
                budget.spend(known.size());
                known.insert(same, own);
            } else if (own.compulsory_part > same->compulsory_part) {
                *same = own;
            }
        }
    }
    std::vector<PairClash> clashes;
    for (LinkId link = 0; link < on_link.size() && clashes.size() < most; ++link) {
        if (const std::optional<PairClash> clash = clash_among(on_link[link], link, budget)) {
            clashes.push_back(*clash);
        }
    }
    return clashes;
}

/// In the slot model only jitter-free streams with coprime periods clash. A sweep along the chain keeps,
/// per period, the stream that reaches farthest.
std::optional<Certificate> clash_on_runs(const Instance& instance, const Budget& budget) {
    const auto first_link = [&](StreamId s) { return instance.footprint(s)[0].link; };
    const auto end_link = [&](StreamId s) { return first_link(s) + instance.footprint(s).size(); };
    std::vector<StreamId> streams;
    std::map<Ticks, std::optional<StreamId>> farthest;
    for (const StreamId s : instance.first_of_profiles()) {
        if (instance.jitter(s) == 0 && instance.period(s) > 1 && !instance.footprint(s).empty()) {
            streams.push_back(s);
            farthest.try_emplace(instance.period(s));
        }
    }
    if (std::accumulate(farthest.begin(), farthest.end(), Ticks{0},
                        [](Ticks common, const auto& entry) { return std::gcd(common, entry.first); }) != 1) {
        return std::nullopt;
    }
    std::ranges::stable_sort(streams, budgeted(budget, std::less<>()), first_link);
    for (const StreamId s : streams) {
        budget.spend(farthest.size());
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

std::optional<Certificate> refute_alone(const Instance& instance, StreamId s) {
    const Range window = instance.window(s);
    if (window.length() <= 0) {
        const Problem& problem = instance.problem();
        if (instance.latency(s) <= allowed_latency(problem, s) && problem.copies(s) > 1) {
            const SharedCable shared =
                CopyComparer(problem.timed().network).obstacle(problem, instance.routes(), s).value();
            return TooFewRoutes{problem.original(s), shared.listener, {shared.link}, 0};
        }
        return TooSlow{s, instance.latency(s), allowed_latency(problem, s)};
    }
    const Ticks tick = instance.rules().tick;
    if (tick == 1) {
        return std::nullopt;
    }
    // On a tick, the offsets of successive frames run through all multiples of the gcd modulo the tick.
    const bool needs_more_jitter = instance.jitter(s) < tick - std::gcd(instance.period(s), tick);
    const bool has_no_first_time = round_up(window.begin, tick) >= window.end;
    return needs_more_jitter || has_no_first_time ? std::optional(OffTick{s}) : std::nullopt;
}

std::vector<PairClash> find_clashes(const Instance& instance, const Budget& budget) {
    if (instance.is_chain() && !clash_on_runs(instance, budget)) {
        return {};
    }
    return clashes_on_links(instance, instance.link_count(), budget);
}

std::optional<Certificate> refute(const Instance& instance, const Budget& budget) {
    if (auto overload = find_overload(instance)) {
        return *std::move(overload);
    }
    for (const StreamId s : instance.first_of_profiles()) {
        if (auto certificate = refute_alone(instance, s)) {
            return certificate;
        }
    }
    if (instance.is_chain()) {
        return clash_on_runs(instance, budget);
    }
    const std::vector<PairClash> clashes = clashes_on_links(instance, 1, budget);
    return clashes.empty() ? std::nullopt : std::optional(clashes.front());
}

}  // namespace nowait
