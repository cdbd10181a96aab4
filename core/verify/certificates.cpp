// Every argument here but a proof holds whatever the schedule's cycle, so only the routes and the kept
// streams narrow a scope. Each also survives frames that are longer than the premises say, as those could be
// cut short.
#include "core/verify/certificates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/model/copies.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"
#include "core/model/timing.hpp"
#include "core/verify/drat.hpp"
#include "core/verify/formula_check.hpp"
#include "core/verify/premises.hpp"

namespace nowait {
namespace {

CertificateCheck wrong(std::string reason) {
    return {CertificateCheck::Result::wrong, std::move(reason)};
}

CertificateCheck wrong_about(const Premises& premises, StreamId s, std::string_view what) {
    return wrong(fmt::format("stream {} {}", quote(premises.problem().name(s)), what));
}

std::optional<StreamId> repeated_among(const std::vector<StreamId>& streams, StreamId size) {
    std::vector<bool> seen(size);
    const auto twice = std::ranges::find_if(streams, [&](StreamId s) {
        const bool was_seen = seen[s];
        seen[s] = true;
        return was_seen;
    });
    return twice == streams.end() ? std::nullopt : std::optional(*twice);
}

/// Adds up `demand_of(stream)`, which must be positive, and holds the sum against the claim and the capacity.
template <typename DemandOf>
CertificateCheck check_sum(const Premises& premises, const std::vector<StreamId>& streams, Ticks claimed,
                           Ticks capacity, const DemandOf& demand_of) {
    if (const auto twice = repeated_among(streams, premises.problem().size())) {
        return wrong_about(premises, *twice, "is counted twice");
    }
    Ticks demand = 0;
    for (const StreamId s : streams) {
        const Wide own = demand_of(s);
        if (own == 0) {
            return wrong_about(premises, s, premises.is_open(s) ? "need not be there" : "is not there");
        }
        demand = saturate(demand + own);
    }
    if (demand < claimed || claimed <= capacity) {
        return wrong(fmt::format("the streams need {} of {} {}, where {} are claimed", demand, capacity,
                                 premises.problem().time_unit(), claimed));
    }
    return {};
}

Wide frames_per_hyperperiod(const Problem& problem, StreamId s) {
    return problem.hyperperiod() / problem.period(s);
}

CertificateCheck check(Premises& premises, const Overload& claim) {
    const Problem& problem = premises.problem();
    return check_sum(premises, claim.streams, claim.demand, problem.hyperperiod(), [&](StreamId s) {
        return frames_per_hyperperiod(problem, s) * premises.time_on(s, claim.link);
    });
}

CertificateCheck check(Premises& premises, const OverloadedCut& claim) {
    const Problem& problem = premises.problem();
    std::vector<std::int64_t> weights(problem.link_count());

    for (const auto& [link, weight] : claim.weights) {
        if (weight < 1 || weight > limits::link_weight || weights[link] != 0) {
            return wrong("a link has a weight out of range, or two");
        }
        weights[link] = weight;
    }
    return check_sum(premises, claim.streams, claim.demand, weighted_capacity(problem, claim),
                     [&](StreamId s) {
                         return frames_per_hyperperiod(problem, s) * premises.least_weighted_time(s, weights);
                     });
}

CertificateCheck check(Premises& premises, const OverfullStretch& claim) {
    if (claim.stretch.length() <= 0) {
        return wrong("the stretch is empty");
    }
    return check_sum(premises, claim.streams, claim.demand, claim.stretch.length(), [&](StreamId s) -> Wide {
        const Ticks length = premises.time_on(s, claim.link);
        const std::optional<Range> starts = premises.starts_on(s, claim.link);
        if (!starts) {
            return 0;
        }
        // Frame j holds the link somewhere in `span`, shifted by j periods.
        const Range span{starts->begin, starts->end - 1 + length};
        const Ticks period = premises.problem().period(s);
        const Ticks first = ceil_div(claim.stretch.begin - span.begin, period);
        const Ticks last = floor_div(claim.stretch.end - span.end, period);
        return Wide{std::max<Ticks>(last - first + 1, 0)} * length;
    });
}

CertificateCheck check(Premises& premises, const TooSlow& claim) {
    const Problem& problem = premises.problem();
    const StreamId s = claim.stream;
    const Ticks latency = premises.least_latency(s);
    const std::optional<Range> window = allowed_offsets(problem, s, claim.allowed + 1);
    const bool is_a_bound = problem.is_timed() && (claim.allowed >= problem.timed().streams[s].deadline ||
                                                   (window && window->length() <= 0));
    if (!is_a_bound || claim.latency > latency || claim.latency <= claim.allowed) {
        return wrong_about(premises, s,
                           fmt::format("{} a latency of {} and misses no bound of {}",
                                       premises.is_open(s) ? "may have" : "has", latency, claim.allowed));
    }
    return {};
}

CertificateCheck check(Premises& premises, const PairClash& claim) {
    const Problem& problem = premises.problem();
    const Ticks first = premises.time_on(claim.first, claim.link);
    const Ticks second = premises.time_on(claim.second, claim.link);
    if (claim.first == claim.second || first == 0 || second == 0) {
        return wrong("these are not two streams that must share the link");
    }
    const Ticks room = std::gcd(problem.period(claim.first), problem.period(claim.second)) +
                       problem.jitter(claim.first) + problem.jitter(claim.second);
    if (first + second <= room) {
        return wrong(
            fmt::format("frames of {} and {} {} fit in {}", first, second, problem.time_unit(), room));
    }
    return {};
}

CertificateCheck check(Premises& premises, const OffTick& claim) {
    const Problem& problem = premises.problem();
    const Ticks tick = problem.rules().tick;
    const Ticks least_jitter = tick - std::gcd(tick, problem.period(claim.stream));
    const std::optional<Range> window = premises.window(claim.stream);
    const bool has_no_first_time = window && round_up(window->begin, tick) >= window->end;
    if (least_jitter <= problem.jitter(claim.stream) && !has_no_first_time) {
        return wrong_about(premises, claim.stream, fmt::format("may be able to keep to a tick of {}", tick));
    }
    return {};
}

CertificateCheck check(Premises& premises, const BadPacking& claim) {
    const Problem& problem = premises.problem();
    const Ticks period = problem.period(claim.divider);
    const Ticks own = premises.time_on(claim.divider, claim.link);
    if (own == 0 || problem.jitter(claim.divider) != 0) {
        return wrong("the stream need not cross the link strictly periodically");
    }
    std::set<Ticks> lengths;
    Ticks demand = 0;
    for (StreamId s = 0; s < problem.size(); ++s) {
        const Ticks length = premises.time_on(s, claim.link);
        lengths.insert(length);
        demand = saturate(demand + frames_per_hyperperiod(problem, s) * length);
    }
    if (demand != claim.demand || demand <= claim.usable * frames_per_hyperperiod(problem, claim.divider)) {
        return wrong(fmt::format("the link's demand is {} {}, which is not the one claimed or fits", demand,
                                 problem.time_unit()));
    }
    // Every way to add frames to the divider's own within its period, from the least time up.
    std::set<Ticks> fills{own};
    for (std::int64_t steps = 0; !fills.empty(); fills.erase(fills.begin())) {
        const Ticks fill = *fills.begin();
        if (fill > claim.usable) {
            return wrong(fmt::format("frames can fill {} {} of the period", fill, problem.time_unit()));
        }
        for (auto length = lengths.upper_bound(0); length != lengths.end() && fill + *length <= period;
             ++length) {
            fills.insert(fill + *length);
            if (++steps > 2 * limits::packing_steps) {
                return {CertificateCheck::Result::uncheckable, "its subset sum exceeds the limit"};
            }
        }
    }
    return {};
}

CertificateCheck check(Premises& premises, const Blocked& claim) {
    const Problem& problem = premises.problem();
    const StreamId s = claim.stream;
    if (problem.jitter(s) != 0 || problem.is_kept(s)) {
        return wrong_about(premises, s, "is not a new, strictly periodic one");
    }
    const Ticks period = problem.period(s);
    const Range offsets = first_period_of(premises.window(s).value_or(Range{0, period}), period);
    std::vector<Hop> hops;
    for (const Hop& hop : premises.usual().footprint(s)) {
        hops.push_back(premises.hop_on(s, hop.link));
    }
    std::erase_if(hops, [](const Hop& hop) { return hop.length == 0; });

    std::vector<Range> blocked;
    for (const StreamId other : claim.kept) {
        if (!problem.is_kept(other)) {
            return wrong_about(premises, other, "is not kept");
        }
        const std::span<const Ticks> times = problem.kept().times(other);
        // Over all repetitions, two frames meet at every shift by the gcd of their cycles.
        const Ticks step = std::gcd(period, problem.period(other) * static_cast<Ticks>(times.size()));
        for (const Hop& hop : hops) {
            const Hop theirs = premises.usual().footprint(other).hop_on(hop.link);
            const Ticks width = hop.length + theirs.length - 1;
            for (std::size_t row = 0; theirs.length > 0 && row < times.size(); ++row) {
                const Ticks end = times[row] + theirs.start + theirs.length - hop.start;
                for (Ticks at = offsets.begin + floor_mod(end - offsets.begin, step);
                     at - width < offsets.end; at += step) {
                    blocked.push_back({at - width, width >= step ? offsets.end : at});
                    if (width >= step) {
                        break;
                    }
                    if (blocked.size() > 4 * limits::blocking_ranges) {
                        return {CertificateCheck::Result::uncheckable, "its collisions exceed the limit"};
                    }
                }
            }
        }
    }
    std::ranges::sort(blocked, {}, &Range::begin);
    Ticks free = round_up(offsets.begin, problem.rules().tick);
    for (const Range& range : blocked) {
        free = range.begin <= free ? std::max(free, round_up(range.end, problem.rules().tick)) : free;
    }
    if (free < offsets.end) {
        return wrong_about(premises, s, fmt::format("may pass these streams at offset {}", free));
    }
    return {};
}

CertificateCheck check(Premises& premises, const TooFewRoutes& claim) {
    const Problem& problem = premises.problem();
    const StreamId s = claim.stream;
    if (problem.copies(s) == 1 ||
        std::ranges::count(problem.timed().path_of(s).listeners, claim.listener) == 0) {
        return wrong_about(premises, s, "has no copies for that listener");
    }
    CableTable& cables = premises.cables();
    const NodeId talker = problem.timed().path_of(s).talker;
    const auto is_unavoidable = [&](LinkId cable) {
        return cables.is_unavoidable(talker, claim.listener, cable);
    };
    std::set<LinkId> cut;
    std::ranges::for_each(claim.cut, [&](LinkId link) { cut.insert(cables.cable_of(link)); });
    if (std::ranges::any_of(cut, is_unavoidable)) {
        return wrong("every route has a cable of the cut, which the copies may therefore share");
    }
    std::set<LinkId> closed = cut;
    std::vector<StreamId> open;
    std::size_t crossing = 0;
    for (const StreamId copy : Copies(problem, s)) {
        if (premises.is_open(copy)) {
            open.push_back(copy);
            continue;
        }
        std::vector<LinkId> way = cables.on_the_way(talker, premises.usual().routes()[copy], claim.listener);
        std::erase_if(way, is_unavoidable);
        crossing += std::ranges::any_of(way, [&](LinkId cable) { return cut.contains(cable); }) ? 1 : 0;
        closed.insert(way.begin(), way.end());
    }
    if (!open.empty() && (claim.latency == unbounded || claim.latency > allowed_latency(problem, s))) {
        const Ticks latency =
            premises.bounds_of(open.front()).least_latency_to(claim.listener, [&](LinkId link) {
                return closed.contains(cables.cable_of(link));
            });
        if (latency < claim.latency) {
            return wrong_about(premises, s,
                               fmt::format("may avoid the cut, with a latency of {} ns", latency));
        }
        crossing += open.size();
    }
    if (crossing <= cut.size()) {
        return wrong(fmt::format("the cut has {}, and only {} of the copies must cross it",
                                 count_of(cut.size(), "cable"), crossing));
    }
    return {};
}

CertificateCheck check(Premises& /*premises*/, const SmtRefutation& /*claim*/) {
    return {CertificateCheck::Result::uncheckable,
            "it rests on Z3; 'nowait solve --smt2 FILE' writes the formula for another solver"};
}

CertificateCheck check(Premises& /*premises*/, const SatRefutation& /*claim*/) {
    return {CertificateCheck::Result::uncheckable, "it needs its scope and its proof"};
}

CertificateCheck check_proof(const Problem& problem, const Scope& scope, const SatRefutation& claim,
                             const Budget& budget) {
    if (!claim.proof) {
        return {CertificateCheck::Result::uncheckable,
                "it needs its proof; 'nowait solve --proof DIR' saves that, and 'nowait verify --proof DIR' "
                "reads it"};
    }
    const auto& [formula, steps] = *claim.proof;
    std::optional<std::string> objection =
        objection_to_formula(problem, scope, claim.streams, formula, budget);
    objection = objection ? objection : objection_to_drat(formula.clauses, steps, budget);
    return objection ? wrong(*objection) : CertificateCheck{};
}

}  // namespace

CertificateCheck check_certificate(const Problem& problem, const Infeasible& refutation,
                                   const Budget& budget) {
    if (const auto* proven = std::get_if<SatRefutation>(&refutation.certificate)) {
        return check_proof(problem, refutation.scope, *proven, budget);
    }
    Premises premises(problem, refutation.scope, budget);
    return check_certificate(premises, refutation.certificate);
}

CertificateCheck check_certificate(Premises& premises, const Certificate& certificate) {
    return std::visit([&](const auto& claim) { return check(premises, claim); }, certificate);
}

OverloadedCut weigh_links(const Problem& problem, std::vector<OverloadedCut::Weight> weights, bool kept,
                          const Budget& budget) {
    Premises premises(problem, {.kept = kept}, budget);
    std::vector<std::int64_t> of_link(problem.link_count());
    for (const auto& [link, weight] : weights) {
        of_link[link] = weight;
    }
    OverloadedCut claim{std::move(weights)};
    for (StreamId s = 0; s < problem.size(); ++s) {
        if (const Ticks time = premises.least_weighted_time(s, of_link); time > 0) {
            claim.demand = saturate(claim.demand + frames_per_hyperperiod(problem, s) * time);
            claim.streams.push_back(s);
        }
    }
    return claim;
}

std::optional<Scope> widest_scope(const Problem& problem, const Certificate& certificate,
                                  const Budget& budget) {
    for (const Scope::Routes routes : {Scope::Routes::any, Scope::Routes::shortest}) {
        for (const bool kept : {false, true}) {
            const Scope scope{.routes = routes, .kept = kept};
            const bool is_of_use =
                kept ? problem.has_kept() : routes == Scope::Routes::any || !keeps_a_detour(problem);
            if (is_of_use && check_certificate(problem, {certificate, scope}, budget).result ==
                                 CertificateCheck::Result::confirmed) {
                return scope;
            }
        }
    }
    return std::nullopt;
}

}  // namespace nowait
