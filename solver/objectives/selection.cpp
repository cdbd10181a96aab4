#include "solver/objectives/selection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algorithms/heuristics/common.hpp"
#include "algorithms/objectives/link_prices.hpp"
#include "core/model/copies.hpp"
#include "core/model/random.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/scarcity.hpp"

namespace nowait {
namespace {

/// The rows and routes of `from`, whose stream `places[k].first` becomes `places[k].second` among `size`.
Schedule renumbered(const Schedule& from, std::span<const std::pair<StreamId, StreamId>> places,
                    StreamId size) {
    std::vector<std::uint32_t> rows(size);
    for (const auto& [old, fresh] : places) {
        rows[fresh] = static_cast<std::uint32_t>(from.times(old).size());
    }
    Schedule result(rows);
    Routes routes;
    for (const auto& [old, fresh] : places) {
        std::ranges::copy(from.times(old), result.times(fresh).begin());
        if (!from.routes()[old].empty() && rows[fresh] > 0) {
            routes.set(fresh, from.routes()[old]);
        }
    }
    result.set_routes(std::move(routes));
    return result;
}

Schedule to_part(const Schedule& whole, std::span<const StreamId> streams) {
    std::vector<std::pair<StreamId, StreamId>> places;
    std::ranges::for_each(streams, [&](StreamId s) { places.emplace_back(s, places.size()); });
    return renumbered(whole, places, static_cast<StreamId>(streams.size()));
}

Schedule to_whole(const Schedule& part, std::span<const StreamId> streams, StreamId size) {
    std::vector<std::pair<StreamId, StreamId>> places;
    std::ranges::for_each(streams, [&](StreamId s) { places.emplace_back(places.size(), s); });
    return renumbered(part, places, size);
}

double share_of(const Instance& instance, StreamId s, const Hop& hop) {
    return static_cast<double>(hop.length) / static_cast<double>(instance.period(s));
}

/// A stream's copies that are not kept are chosen together.
void append_new_copies(const Problem& problem, StreamId s, std::vector<StreamId>& streams) {
    for (const StreamId copy : Copies(problem, s)) {
        if (!problem.is_kept(copy)) {
            streams.push_back(copy);
        }
    }
}

/// Every link also costs a little of the mean price, since time that seems free is not free to fit.
std::vector<StreamId> ranked_by(const Instance& usual, std::span<const double> prices) {
    constexpr double share_of_mean = 0.2;
    const double total = std::accumulate(prices.begin(), prices.end(), 0.0);
    const double least_price = total > 0 ? share_of_mean * total / static_cast<double>(prices.size()) : 1;
    std::vector<std::pair<double, StreamId>> keys;
    for (StreamId s = 0; s < usual.size(); ++s) {
        double price = 0;
        for (const Hop& hop : usual.footprint(s)) {
            price += (prices[hop.link] + least_price) * share_of(usual, s, hop);
        }
        if (leads_new_copies(usual.problem(), s)) {
            keys.emplace_back(0, s);
        }
        if (!usual.problem().is_kept(s)) {
            keys.back().first += price / static_cast<double>(usual.problem().weight(s));
        }
    }
    std::ranges::sort(keys);
    std::vector<StreamId> streams(keys.size());
    std::ranges::transform(keys, streams.begin(), &std::pair<double, StreamId>::second);
    return streams;
}

/// With as many parts as keep a stream's price times its period within 64 bits.
Scarcity in_whole_numbers(const Problem& problem, std::span<const double> prices) {
    Wide largest = 1;
    for (StreamId s = 0; s < problem.size(); ++s) {
        largest = std::max(largest, Wide{problem.weight(s)} * problem.period(s));
    }
    Scarcity claim{static_cast<std::int64_t>(
        std::clamp<Wide>(Scarcity::highest_price / largest, 1, Scarcity::most_parts))};
    for (LinkId link = 0; link < prices.size(); ++link) {
        const double price = std::min(std::ceil(prices[link] * static_cast<double>(claim.parts)),
                                      static_cast<double>(Scarcity::highest_price));
        if (price > 0) {
            claim.prices.push_back({link, static_cast<std::int64_t>(price)});
        }
    }
    return claim;
}

/// The narrowest scope that answers the problem, which gives the tightest bound.
Scope scope_asked_by(const Problem& problem) {
    const bool is_confined = problem.has_several_routes() && problem.rules().routing == Routing::shortest;
    return {.routes = is_confined ? Scope::Routes::shortest : Scope::Routes::any, .kept = problem.has_kept()};
}

/// The loads of a set of streams on the instance's routes.
class SetLoads {
public:
    explicit SetLoads(const Instance& routed) : routed_(routed), loads_(routed.link_count()) {}

    void add(StreamId s) {
        for (const Hop& hop : routed_.footprint(s)) {
            loads_[hop.link] += share_of(routed_, s, hop);
        }
    }

    /// Adds the stream's new copies, also to `streams`.
    void admit(StreamId s, std::vector<StreamId>& streams) {
        const auto known = streams.size();
        append_new_copies(routed_.problem(), s, streams);
        std::ranges::for_each(std::span(streams).subspan(known), [&](StreamId copy) { add(copy); });
    }

    /// The highest load that those would have on their way, and infinity if one is late.
    [[nodiscard]] double peak_with(StreamId s) {
        copies_.clear();
        append_new_copies(routed_.problem(), s, copies_);
        double peak = 0;
        for (const StreamId copy : copies_) {
            peak = routed_.window(copy).length() > 0 ? peak : Budget::no_limit;
            for (const Hop& hop : routed_.footprint(copy)) {
                double load = loads_[hop.link] + share_of(routed_, copy, hop);
                for (const StreamId other : copies_) {
                    load += other < copy ? share_of(routed_, other, routed_.footprint(other).hop_on(hop.link))
                                         : 0;
                }
                peak = std::max(peak, load);
            }
        }
        return peak;
    }

private:
    const Instance& routed_;
    std::vector<double> loads_;
    /// Scratch memory.
    std::vector<StreamId> copies_;
};

/// Allows for the rounding of a sum of shares.
constexpr double full_link = 1 + 1e-9;

/// With those streams of `order` added that fit, as far as the budget goes.
void offer_filled_up(Standing& standing, Schedule schedule, std::span<const StreamId> order,
                     const Budget& budget) {
    const Instance& usual = standing.usual();
    schedule = with_whole_streams_only(usual.problem(), std::move(schedule));
    const std::optional<Instance> rerouted =
        usual.problem().may_reroute() ? std::optional(usual.on(schedule.routes())) : std::nullopt;
    const Instance& routed = rerouted ? *rerouted : usual;
    SetLoads loads(routed);
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (!schedule.times(s).empty()) {
            loads.add(s);
        }
    }
    std::vector<StreamId> wanting;
    for (const StreamId s : order) {
        if (schedule.times(s).empty() && loads.peak_with(s) <= full_link) {
            append_new_copies(usual.problem(), s, wanting);
        }
    }
    standing.offer(wanting.empty() ? std::move(schedule) : filled_up(routed, schedule, wanting, budget));
}

/// A stream that finds no offset has searched all of them, so a large instance is filled up in part only.
Budget for_filling_up(const Instance& usual, const Budget& budget) {
    return budget.at_most_work(2'000'000 + 30 * usual.total_hops());
}

/// By the exact algorithm where that covers the part, since it fills links to the brim.
Schedule packed(const Instance& part, const SolveOptions& options) {
    Ticks hyperperiod = 1;
    for (const StreamId s : part.first_of_profiles()) {
        hyperperiod = saturated_lcm(hyperperiod, part.period(s));
    }
    if (part.is_chain() && hyperperiod == part.hyperperiod()) {
        Outcome outcome = find_method("exact").solve(part, options).outcome;
        if (auto* found = std::get_if<Feasible>(&outcome)) {
            return std::move(found->schedule);
        }
    }
    return constructed(part, options);
}

class Packing {
public:
    explicit Packing(const Ranking& ranking) : ranking_(&ranking) {}

    Pursuer::Next operator()(Standing& standing, const SolveOptions& options) {
        constexpr int most_tries = 7;
        constexpr StreamId most_streams_to_overfill = 2000;
        // A few that do not fit make no difference, since others take their place.
        constexpr double enough = 0.99;
        const Instance& usual = standing.usual();
        const bool may_fill_links = usual.is_chain() || usual.size() <= most_streams_to_overfill;
        const double load = tries_ == 0 && may_fill_links ? full_link : std::midpoint(fitting_, failing_);
        SetLoads loads(usual);
        std::vector<StreamId> chosen;
        for (StreamId s = 0; s < usual.size(); ++s) {
            if (usual.problem().is_kept(s)) {
                loads.add(chosen.emplace_back(s));
            }
        }
        for (const StreamId s : ranking_->streams) {
            if (loads.peak_with(s) <= load) {
                loads.admit(s, chosen);
            }
        }
        std::ranges::sort(chosen);
        const Schedule schedule =
            packed(Instance(usual.problem().part(chosen)), options.within(options.budget.share(0.5)));
        offer_filled_up(standing, to_whole(schedule, chosen, usual.size()), ranking_->streams,
                        for_filling_up(usual, options.budget));
        const bool fits = schedule.placed() >= enough * schedule.size();
        (fits ? fitting_ : failing_) = load;
        return ++tries_ == most_tries || fitting_ >= 1 ? Pursuer::Next::retire : Pursuer::Next::go_on;
    }

private:
    const Ranking* ranking_;
    int tries_ = 0;
    double fitting_ = 0.5;
    double failing_ = 1;
};

/// It admits more streams at once after a gain. After a failure it admits fewer, and gives the search more
/// work.
class AdmissionSearch {
public:
    AdmissionSearch(const Ranking& ranking, Strategy strategy, unsigned number)
        : ranking_(&ranking), strategy_(strategy), number_(number) {}

    Pursuer::Next operator()(Standing& standing, const SolveOptions& options) {
        constexpr double least_work = 50'000;
        constexpr double work_per_hop = 50;
        constexpr double most_effort = 30;
        const Problem& problem = standing.problem();
        const Standing::Best best = standing.best();
        if (!random_) {
            random_.emplace(Random(options.seed).next() + number_);
            batch_ = 1 + problem.size() / 200;
        }
        const std::vector<StreamId> streams = widened_set(standing.usual(), *best.schedule);
        const Schedule start = to_part(*best.schedule, streams);
        const Instance part = with_cycle_of(problem.part(streams), start);
        const bool use_jitter = uses_jitter(part.problem(), start) || (allows_jitter(part) && effort_ > 2);
        const auto work = static_cast<std::int64_t>(
            effort_ * (least_work + work_per_hop * static_cast<double>(part.total_hops())));
        const Schedule found =
            searched(part, start, {strategy_, use_jitter, random_->next(), true}, work, options.budget);
        offer_filled_up(standing, to_whole(found, streams, problem.size()), ranking_->streams,
                        for_filling_up(standing.usual(), options.budget));
        if (standing.best().value > best.value) {
            batch_ += batch_ / 2 + 1;
        } else {
            batch_ = std::max<std::size_t>(batch_ / 2, 1);
            effort_ = std::min(effort_ * 1.05, most_effort);
        }
        return Pursuer::Next::go_on;
    }

private:
    /// The scheduled streams and `batch_` others, drawn mostly from those of high rank. One that would
    /// overload a link can only take the place of others, or another route, and is drawn more seldom.
    std::vector<StreamId> widened_set(const Instance& usual, const Schedule& schedule) {
        const Instance routed = usual.problem().may_reroute() ? usual.on(schedule.routes()) : usual;
        SetLoads loads(routed);
        std::vector<StreamId> streams;
        for (StreamId s = 0; s < usual.size(); ++s) {
            if (!schedule.times(s).empty()) {
                loads.add(s);
                streams.push_back(s);
            }
        }
        const std::size_t wanted = streams.size() + batch_;
        const double chance = 1 / (1 + effort_ / 2);
        for (auto next = ranking_->streams.begin();
             next != ranking_->streams.end() && streams.size() < wanted; ++next) {
            if (schedule.times(*next).empty() &&
                random_->fraction() < (loads.peak_with(*next) <= full_link ? chance : chance / 4)) {
                loads.admit(*next, streams);
            }
        }
        std::ranges::sort(streams);
        return streams;
    }

    const Ranking* ranking_;
    Strategy strategy_;
    unsigned number_;
    std::optional<Random> random_;
    std::size_t batch_ = 1;
    double effort_ = 1;
};

class ConflictSearch {
public:
    ConflictSearch(const Ranking& ranking, Prover prover)
        : prover_(std::move(prover)), claim_(ranking.prices) {}

    Pursuer::Next operator()(Standing& standing, const SolveOptions& options) {
        if (standing.usual().size() > Scarcity::few_streams) {
            return Pursuer::Next::retire;
        }
        try {
            return step(standing, options);
        } catch (const OutOfBudget&) {
            seconds_ *= 2;
            return Pursuer::Next::go_on;
        }
    }

private:
    Pursuer::Next step(Standing& standing, const SolveOptions& options) {
        // Far less than the verifier allows itself.
        constexpr std::int64_t most_work = 200'000'000;
        const Problem& problem = standing.problem();
        const Ticks value = standing.best().value;
        const Budget brief = options.budget.at_most_seconds(seconds_).at_most_work(most_work);
        Premises premises(problem, scope_asked_by(problem), brief);
        const std::optional<std::vector<StreamId>> set = heaviest_open_set(premises, claim_, value, brief);
        const auto is_in_the_set = [&](StreamId s) { return std::ranges::binary_search(*set, s); };
        standing.offer(Bound{set ? weight_of_whole_streams(problem, is_in_the_set) : value,
                             scope_of_claim(problem), claim_});
        if (!set) {
            return Pursuer::Next::retire;
        }
        Decision decision = decide(problem, *set, options);
        if (const auto* schedule = std::get_if<Schedule>(&decision)) {
            standing.offer(to_whole(*schedule, *set, problem.size()));
        } else if (auto* refutation = std::get_if<Refutation>(&decision)) {
            claim_.conflicts.push_back(shrunk(problem, {*set, std::move(*refutation)}, options));
        } else {
            return Pursuer::Next::wait_for_a_better_value;
        }
        return Pursuer::Next::go_on;
    }

    [[nodiscard]] Decision decide(const Problem& problem, std::span<const StreamId> streams,
                                  const SolveOptions& options) const {
        return prover_(Instance(problem.part(streams)),
                       options.within(options.budget.at_most_seconds(seconds_)));
    }

    /// Drops each stream without which the rest is refuted too, unless a checkable refutation would be lost.
    [[nodiscard]] Conflict shrunk(const Problem& problem, Conflict conflict,
                                  const SolveOptions& options) const {
        const auto is_checkable = [](const Refutation& refutation) {
            return certificate_in<const SmtRefutation>(refutation) == nullptr;
        };
        for (std::size_t k = conflict.streams.size(); k-- > 0 && !options.budget.is_spent();) {
            std::vector<StreamId> rest = conflict.streams;
            rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(k));
            try {
                Decision decision = rest.empty() || problem.is_kept(conflict.streams[k])
                                        ? OutOfReach{}
                                        : decide(problem, rest, options);
                auto* refutation = std::get_if<Refutation>(&decision);
                if (refutation != nullptr &&
                    (is_checkable(*refutation) || !is_checkable(conflict.refutation))) {
                    conflict = {std::move(rest), std::move(*refutation)};
                }
            } catch (const OutOfBudget&) {
                // The stream stays.
            }
        }
        return conflict;
    }

    [[nodiscard]] Scope scope_of_claim(const Problem& problem) const {
        Scope scope = scope_asked_by(problem);
        for (const Conflict& conflict : claim_.conflicts) {
            scope.routes = std::max(scope.routes, conflict.refutation.scope.routes);
            scope.cycle = conflict.refutation.scope.cycle ? problem.longest_cycle() : scope.cycle;
        }
        return scope;
    }

    Prover prover_;
    Scarcity claim_;
    /// For one question.
    double seconds_ = 0.2;
};

}  // namespace

Ranking rank_streams(const Instance& usual, const Budget& budget) {
    // The program has a row for each stream whose route it chooses.
    constexpr StreamId most_streams_with_routes = 5000;
    const bool chooses_routes = usual.problem().may_reroute() && usual.size() <= most_streams_with_routes;
    std::vector<double> prices(usual.link_count());
    try {
        prices = price_links(usual, chooses_routes, budget);
    } catch (const OutOfBudget&) {
        // All links then cost the same.
    }
    return {in_whole_numbers(usual.problem(), prices), ranked_by(usual, prices)};
}

// The streams that the program takes pay for all the links' time, so all streams together would need more.
std::optional<Infeasible> refute_by_prices(const Problem& problem, const Ranking& ranking,
                                           const Budget& budget) {
    constexpr std::int64_t steps = 4096;
    const std::vector<Scarcity::Price>& prices = ranking.prices.prices;
    if (prices.empty() || !problem.has_several_routes()) {
        return std::nullopt;
    }
    const std::int64_t highest = std::ranges::max(prices, {}, &Scarcity::Price::price).price;
    std::vector<OverloadedCut::Weight> weights;
    for (const auto& [link, price] : prices) {
        if (const auto weight = static_cast<std::int64_t>(Wide{price} * steps / highest); weight > 0) {
            weights.push_back({link, weight});
        }
    }
    OverloadedCut cut = weigh_links(problem, std::move(weights), problem.has_kept(), budget);
    if (cut.demand <= weighted_capacity(problem, cut)) {
        return std::nullopt;
    }
    return Infeasible{std::move(cut), {.kept = problem.has_kept()}};
}

Pursuer load_bound(const Ranking& ranking) {
    return {"prices", 1, [&ranking](Standing& standing, const SolveOptions& options) {
                const Scope scope = scope_asked_by(standing.problem());
                Premises premises(standing.problem(), scope, options.budget);
                standing.offer(Bound{priced_bound(premises, ranking.prices), scope, ranking.prices});
                return Pursuer::Next::retire;
            }};
}

Pursuer lightest_first(const Ranking& ranking) {
    return {"lightest first", 1, [&ranking](Standing& standing, const SolveOptions& options) {
                constexpr std::int64_t most_work = 15'000'000;
                const Instance& usual = standing.usual();
                const std::vector<StreamId> by_link_time =
                    ranked_by(usual, std::vector<double>(usual.link_count()));
                for (const std::vector<StreamId>* order : {&ranking.streams, &by_link_time}) {
                    offer_filled_up(standing, kept_alone(usual.problem()), *order,
                                    options.budget.at_most_work(most_work));
                }
                return Pursuer::Next::retire;
            }};
}

Pursuer packing(const Ranking& ranking) {
    return {"construction", 4, Packing(ranking)};
}

Pursuer admission_search(const Ranking& ranking, Strategy strategy, unsigned number) {
    return {"search", 1, AdmissionSearch(ranking, strategy, number)};
}

Pursuer conflict_search(const Ranking& ranking, Prover prover) {
    return {"conflicts", 1, ConflictSearch(ranking, std::move(prover))};
}

}  // namespace nowait
