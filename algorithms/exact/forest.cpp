#include "algorithms/exact/forest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <optional>

#include "core/model/buckets.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Each step gives the obstacle that it meets, if any.
class ForestFinder {
public:
    using Obstacle = std::optional<std::string>;

    ForestFinder(const Instance& instance, const Budget& budget) : instance_(instance), budget_(budget) {}

    std::variant<Forest, Unsupported> find() {
        for (const auto step :
             {&ForestFinder::check_streams, &ForestFinder::find_slots, &ForestFinder::find_turns,
              &ForestFinder::grow_trees, &ForestFinder::set_clocks}) {
            if (Obstacle obstacle = (this->*step)()) {
                return Unsupported{*std::move(obstacle)};
            }
        }
        return std::move(forest_);
    }

private:
    static constexpr Ticks no_turn = -1;

    [[nodiscard]] std::string about(StreamId s, std::string_view what) const {
        return fmt::format("stream {} {}", quote(instance_.name(s)), what);
    }

    Obstacle check_streams() {
        for (StreamId s = 0; s < instance_.size(); ++s) {
            budget_.spend(1);
            if (instance_.jitter(s) == 0 && instance_.period(s) < instance_.hyperperiod()) {
                return about(s, "may not move within its period");
            }
        }
        return std::nullopt;
    }

    Obstacle find_slots() {
        std::vector<Ticks>& periods = forest_.periods;
        for (const StreamId s : instance_.first_of_profiles()) {
            const Ticks period = instance_.period(s);
            if (std::ranges::find(periods, period) == periods.end()) {
                if (std::ranges::any_of(periods, [&](Ticks other) {
                        return std::max(period, other) % std::min(period, other) != 0;
                    })) {
                    return "the periods are not harmonic";
                }
                periods.push_back(period);
            }
            forest_.slot = std::max(forest_.slot, instance_.footprint(s).longest_hop());
        }
        std::ranges::sort(periods, std::greater<>());
        forest_.slot = round_up(forest_.slot, instance_.rules().tick);
        if (forest_.slots_per_block() == 0 || periods.back() % instance_.rules().tick != 0) {
            return "the shortest period does not hold the longest frame, or is no multiple of the tick";
        }
        if (instance_.problem().frames() > limits::frames || forest_.slots_in(periods.front()) > UINT32_MAX) {
            return "the hyperperiod has too many frames or slots";
        }
        for (const StreamId s : instance_.first_of_profiles()) {
            const Ticks period = instance_.period(s);
            if (period < periods.front() && instance_.jitter(s) < period - forest_.slot) {
                return about(s, "may not move within all of its period");
            }
        }
        return std::nullopt;
    }

    /// The two ends of link l are 2 * l and 2 * l + 1. A frame's turn from one link to the next joins two
    /// ends.
    Obstacle find_turns() {
        const LinkId links = instance_.link_count();
        ends_ = boost::disjoint_sets_with_storage<>(2 * std::size_t{links});
        delays_.assign(links, no_turn);
        frames_.assign(links, 0);
        for (const StreamId s : instance_.first_of_profiles()) {
            const Ticks streams = instance_.streams_of_profile(instance_.profile_number(s));
            const Footprint hops = instance_.footprint(s);
            budget_.spend(std::int64_t{4} * hops.size());
            const Ticks frames = streams * (instance_.hyperperiod() / instance_.period(s));
            for (const Hop& hop : hops) {
                frames_[hop.link] += frames;
            }
            for (std::uint32_t k = 1; k < hops.size(); ++k) {
                const LinkId before = hops[k - 1].link;
                const Ticks delay = hops[k].start - hops[k - 1].start;
                if (delays_[before] != no_turn && delays_[before] != delay) {
                    return fmt::format("frames take different times from link {} to the next",
                                       printable(instance_.link_name(before)));
                }
                delays_[before] = delay;
                ends_.union_set(2 * std::size_t{before} + 1, 2 * std::size_t{hops[k].link});
            }
        }
        if (std::ranges::max(frames_) > forest_.slots_in(instance_.hyperperiod())) {
            return "the frames do not fit when each takes a slot as long as the longest";
        }
        return std::nullopt;
    }

    /// Breadth first, from inner nodes where there are any. A node that is reached twice closes a cycle.
    Obstacle grow_trees() {
        const std::size_t ends = 2 * frames_.size();
        Buckets<std::uint32_t> ends_at;
        ends_at.assign(ends, [&](const auto& emit) {
            for (std::uint32_t end = 0; end < ends; ++end) {
                if (frames_[end / 2] > 0) {
                    emit(ends_.find_set(end), end);
                }
            }
        });
        constexpr std::uint32_t unreached = UINT32_MAX;
        forest_.tails.assign(frames_.size(), unreached);
        forest_.heads.assign(frames_.size(), unreached);
        const auto node_at = [&](std::uint32_t end) -> std::uint32_t& {
            return (end % 2 == 0 ? forest_.tails : forest_.heads)[end / 2];
        };
        // Per node, the end by which it was reached.
        std::vector<std::uint32_t> entries;
        const auto add_node = [&](std::uint32_t end, std::uint32_t parent, Ticks clock) {
            for (const std::uint32_t own : ends_at[ends_.find_set(end)]) {
                node_at(own) = static_cast<std::uint32_t>(entries.size());
            }
            entries.push_back(end);
            forest_.parents.push_back(parent);
            forest_.clocks.push_back(clock);
        };
        std::uint32_t node = 0;
        for (const std::size_t least_links : {2, 1}) {
            for (std::uint32_t root = 0; root < ends; ++root) {
                if (ends_at[root].size() >= least_links && node_at(root) == unreached) {
                    add_node(root, Forest::no_parent, 0);
                }
                for (; node < entries.size(); ++node) {
                    for (const std::uint32_t end : ends_at[ends_.find_set(entries[node])]) {
                        budget_.spend(4);
                        if (end == entries[node] && forest_.parents[node] != Forest::no_parent) {
                            continue;
                        }
                        if (node_at(end ^ 1U) != unreached) {
                            return fmt::format(
                                "the links in use form no one-way tree: link {} closes a cycle",
                                printable(instance_.link_name(end / 2)));
                        }
                        const Ticks delay = std::max<Ticks>(delays_[end / 2], 0);
                        add_node(end ^ 1U, node, forest_.clocks[node] + (end % 2 == 0 ? delay : -delay));
                    }
                }
            }
        }
        return std::nullopt;
    }

    /// Shifts each tree's clocks so that its earliest talker has 0.
    Obstacle set_clocks() {
        std::vector<std::uint32_t> root_of;
        for (const std::uint32_t parent : forest_.parents) {
            root_of.push_back(parent == Forest::no_parent ? static_cast<std::uint32_t>(root_of.size())
                                                          : root_of[parent]);
        }
        const auto talker_of = [&](StreamId s) { return forest_.tails[instance_.footprint(s)[0].link]; };
        std::vector<Ticks> earliest(root_of.size(), unbounded);
        for (const StreamId s : instance_.first_of_profiles()) {
            Ticks& least = earliest[root_of[talker_of(s)]];
            least = std::min(least, forest_.clocks[talker_of(s)]);
        }
        for (std::size_t node = 0; node < root_of.size(); ++node) {
            forest_.clocks[node] -= earliest[root_of[node]];
        }
        for (const StreamId s : instance_.first_of_profiles()) {
            if (forest_.clocks[talker_of(s)] % instance_.rules().tick != 0) {
                return "the hop delays are not multiples of the tick";
            }
        }
        return std::nullopt;
    }

    const Instance& instance_;
    const Budget& budget_;
    Forest forest_;

    boost::disjoint_sets_with_storage<> ends_;
    /// These two are per link: the time from a frame's start on it to that on the next, and the frames per
    /// hyperperiod.
    std::vector<Ticks> delays_;
    std::vector<Ticks> frames_;
};

}  // namespace

std::variant<Forest, Unsupported> find_forest(const Instance& instance, const Budget& budget) {
    return ForestFinder(instance, budget).find();
}

}  // namespace nowait
