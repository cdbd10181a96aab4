// The verifier decides which links a stream must cross, by a search for each. Two cases are settled without
// it, and they are nearly all: a bridge, and a link whose stream has the time to go round it.
#include "solver/forced_links.hpp"

#include <algorithm>
#include <map>

#include "algorithms/routing/route_choices.hpp"
#include "core/model/buckets.hpp"
#include "core/model/timing.hpp"
#include "core/verify/premises.hpp"

namespace nowait {
namespace {

/// A way through switches from the near end of a link to its far end, without that link.
struct Detour {
    std::int64_t links = 0;
    /// Propagation and processing along it.
    Ticks delay = 0;
    const Link* slowest = nullptr;

    /// Taking it adds no more than this to the latency of a frame.
    [[nodiscard]] Wide longest_time(std::int64_t bytes) const {
        return Wide{links} * slowest->wire(bytes) + delay;
    }
};

class DetourFinder {
public:
    explicit DetourFinder(const Network& network) : network_(network) {
        leaving_.assign(network.nodes().size(), [&](const auto& emit) {
            for (LinkId id = 0; id < network.links().size(); ++id) {
                emit(network.links()[id].from, id);
            }
        });
    }

    /// One with the fewest links, by a breadth-first search.
    const std::optional<Detour>& round(LinkId avoided, const Budget& budget) {
        const auto [entry, is_new] = known_.try_emplace(avoided);
        if (!is_new) {
            return entry->second;
        }
        const Link& link = network_.links()[avoided];
        std::map<NodeId, Detour> reached{{link.from, {}}};
        std::vector<NodeId> open{link.from};
        for (std::size_t next = 0; next < open.size(); ++next) {
            const Detour so_far = reached[open[next]];
            for (const LinkId id : leaving_[open[next]]) {
                budget.spend(8);
                const Link& step = network_.links()[id];
                const bool is_slower =
                    so_far.slowest == nullptr || step.bits_per_second < so_far.slowest->bits_per_second;
                const Detour further{so_far.links + 1, so_far.delay + step.propagation + step.processing,
                                     is_slower ? &step : so_far.slowest};
                if (id != avoided && step.to == link.to) {
                    return entry->second = further;
                }
                if (id != avoided && network_.is_switch(step.to) &&
                    reached.emplace(step.to, further).second) {
                    open.push_back(step.to);
                }
            }
        }
        return entry->second;
    }

private:
    const Network& network_;
    Buckets<LinkId> leaving_;
    std::map<LinkId, std::optional<Detour>> known_;
};

}  // namespace

Instance on_forced_links(const Instance& usual, const std::vector<bool>& is_wanted, const Budget& budget) {
    const Problem& problem = usual.problem();
    const TimedProblem& timed = problem.timed();
    DetourFinder detours(timed.network);
    Premises premises(problem, {.kept = problem.has_kept()}, budget);
    const auto has_time_for = [&](StreamId s, const Detour& detour) {
        const std::int64_t bytes =
            frame_bytes(timed.network, problem.rules(), timed.streams[s].bytes).received;
        return usual.latency(s) + detour.longest_time(bytes) <= allowed_latency(problem, s);
    };
    const Instance bridges = on_bridges_only(usual);
    bool has_budget = true;
    return usual.restricted([&](StreamId s, LinkId link) {
        if (!is_wanted[link]) {
            return false;
        }
        if (bridges.footprint(s).hop_on(link).length > 0) {
            return true;
        }
        if (!has_budget) {
            return false;
        }
        try {
            const std::optional<Detour>& detour = detours.round(link, budget);
            return !(detour && has_time_for(s, *detour)) && premises.time_on(s, link) > 0;
        } catch (const OutOfBudget&) {
            has_budget = false;
            return false;
        }
    });
}

}  // namespace nowait
