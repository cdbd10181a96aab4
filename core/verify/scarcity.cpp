#include "core/verify/scarcity.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/copies.hpp"
#include "core/model/invariant.hpp"

namespace nowait {
namespace {

bool is_always_late(Premises& premises, StreamId s) {
    const Problem& problem = premises.problem();
    const std::optional<Range> window = premises.window(s);
    const bool has_deadline = problem.is_timed() && problem.timed().streams[s].deadline != unbounded;
    return (window && window->length() <= 0) ||
           (has_deadline && premises.least_latency(s) > problem.timed().streams[s].deadline) ||
           premises.meets_a_copy(s);
}

/// What is taken or left as a whole: a stream's kept copies, or its others. The first stands for them all.
struct Lot {
    Lot(const Problem& problem, StreamId first) {
        const bool is_kept = problem.is_kept(first);
        for (const StreamId copy : Copies(problem, first)) {
            if (problem.is_kept(copy) == is_kept) {
                streams.push_back(copy);
            }
        }
        weight = !is_kept || streams.size() == problem.copies(first) ? problem.weight(first) : 0;
    }

    std::vector<StreamId> streams;
    Ticks weight = 0;
};

/// All in parts of a weight.
struct Surpluses {
    Wide price_of_links = 0;
    /// Per stream that stands for a lot, its weight less the price of its time, which is rounded down.
    /// Nothing if it is always late.
    std::vector<std::optional<Wide>> of_stream;
    /// Of the kept streams, and of the others that have one above 0.
    Wide most_of_streams = 0;
};

Surpluses surpluses_under(Premises& premises, const Scarcity& claim) {
    const Problem& problem = premises.problem();
    Surpluses surpluses;
    std::vector<std::int64_t> prices(problem.link_count());
    for (const auto& [link, price] : claim.prices) {
        prices[link] = price;
        surpluses.price_of_links += price;
    }
    for (StreamId s = 0; s < problem.size(); ++s) {
        std::optional<Wide>& surplus = surpluses.of_stream.emplace_back();
        const Lot lot(problem, s);
        const auto is_late = [&](StreamId copy) { return is_always_late(premises, copy); };
        if (lot.streams.front() == s && (problem.is_kept(s) || std::ranges::none_of(lot.streams, is_late))) {
            surplus = Wide{lot.weight} * claim.parts;
            for (const StreamId copy : lot.streams) {
                *surplus -= premises.least_weighted_time(copy, prices) / problem.period(s);
            }
            surpluses.most_of_streams += problem.is_kept(s) ? *surplus : std::max<Wide>(*surplus, 0);
        }
    }
    return surpluses;
}

/// Takes or leaves one stream after the other, and turns back where the prices allow no heavier set.
class OpenSets {
public:
    OpenSets(Premises& premises, const Scarcity& claim, Ticks weight, const Budget& budget)
        : problem_(premises.problem()),
          parts_(claim.parts),
          budget_(budget),
          surpluses_(surpluses_under(premises, claim)),
          conflicts_with_(problem_.size()),
          hops_(problem_.size()),
          lots_(problem_.size()),
          weights_(problem_.size()),
          demands_(problem_.link_count()),
          weight_to_beat_(weight) {
        std::vector<StreamId> first_of_lot(problem_.size());
        for (StreamId s = 0; s < problem_.size(); ++s) {
            const Lot lot(problem_, s);
            const StreamId first = first_of_lot[s] = lot.streams.front();
            lots_[first] |= only(s);
            weights_[first] = lot.weight;
            for (const Hop& hop : premises.usual().footprint(s)) {
                hops_[first].push_back({hop.link, 0, premises.time_on(s, hop.link)});
            }
            if (surpluses_.of_stream[s]) {
                order_.push_back(s);
            }
        }
        for (const auto& [streams, refutation] : claim.conflicts) {
            Set members = 0;
            std::ranges::for_each(streams, [&](StreamId s) { members |= only(s); });
            std::ranges::for_each(streams,
                                  [&](StreamId s) { conflicts_with_[first_of_lot[s]].push_back(members); });
        }
        std::ranges::stable_sort(order_, std::greater<>(), [&](StreamId s) {
            return std::pair(problem_.is_kept(s), *surpluses_.of_stream[s]);
        });
    }

    std::optional<std::vector<StreamId>> heaviest() {
        Ticks weight = 0;
        std::ranges::for_each(order_, [&](StreamId s) { weight += weights_[s]; });
        decide(0, 0, weight, surpluses_.price_of_links + surpluses_.most_of_streams);
        if (!heaviest_) {
            return std::nullopt;
        }
        std::vector<StreamId> streams(problem_.size());
        std::iota(streams.begin(), streams.end(), 0);
        std::erase_if(streams, [&](StreamId s) { return (*heaviest_ & only(s)) == 0; });
        return streams;
    }

private:
    using Set = std::uint64_t;

    static Set only(StreamId s) { return Set{1} << s; }

    /// The first `count` of the order are decided. A set that goes on from there has at most `weight`, and
    /// at most `priced` parts.
    void decide(std::size_t count, Set taken, Ticks weight, Wide priced) {  // NOLINT(misc-no-recursion)
        if (weight <= weight_to_beat_ || priced < Wide{weight_to_beat_ + 1} * parts_) {
            return;
        }
        if (count == order_.size()) {
            heaviest_ = taken;
            weight_to_beat_ = weight;
            return;
        }
        const StreamId s = order_[count];
        budget_.spend(4 + 2 * std::ssize(hops_[s]) + std::ssize(conflicts_with_[s]));
        const Wide surplus = problem_.is_kept(s) ? 0 : *surpluses_.of_stream[s];
        const Set with = taken | lots_[s];
        const bool fits = add_demands(s, 1);
        if (fits && std::ranges::none_of(conflicts_with_[s], [&](Set set) { return (set & ~with) == 0; })) {
            decide(count + 1, with, weight, priced + std::min<Wide>(surplus, 0));
        }
        add_demands(s, -1);
        if (!problem_.is_kept(s)) {
            decide(count + 1, taken, weight - weights_[s], priced - std::max<Wide>(surplus, 0));
        }
    }

    /// Returns whether the stream's links are then within their capacity.
    bool add_demands(StreamId s, int sign) {
        const Ticks frames = problem_.hyperperiod() / problem_.period(s);
        bool fits = true;
        for (const Hop& hop : hops_[s]) {
            demands_[hop.link] += Wide{frames} * sign * hop.length;
            fits &= demands_[hop.link] <= problem_.hyperperiod();
        }
        return fits;
    }

    const Problem& problem_;
    std::int64_t parts_;
    const Budget& budget_;
    Surpluses surpluses_;
    std::vector<std::vector<Set>> conflicts_with_;
    /// Per lot, by its first stream: the time for which it must hold each link, its streams and its weight.
    std::vector<std::vector<Hop>> hops_;
    std::vector<Set> lots_;
    std::vector<Ticks> weights_;
    std::vector<StreamId> order_;

    std::vector<Wide> demands_;
    Ticks weight_to_beat_;
    std::optional<Set> heaviest_;
};

}  // namespace

Ticks priced_bound(Premises& premises, const Scarcity& claim) {
    const Surpluses surpluses = surpluses_under(premises, claim);
    return saturate(std::max<Wide>(surpluses.price_of_links + surpluses.most_of_streams, 0) / claim.parts);
}

std::optional<std::vector<StreamId>> heaviest_open_set(Premises& premises, const Scarcity& claim,
                                                       Ticks weight, const Budget& budget) {
    invariant(premises.problem().size() <= Scarcity::few_streams, "a set of streams fits a word");
    return OpenSets(premises, claim, weight, budget).heaviest();
}

}  // namespace nowait
