#include "core/formats/explanation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include "core/model/copies.hpp"
#include "core/model/timing.hpp"

namespace nowait {
namespace {

constexpr std::size_t most_listed = 10;

Ticks length_on(const Instance& instance, StreamId s, LinkId link) {
    return instance.footprint(s).hop_on(link).length;
}

std::string reason(const Instance& instance, const Overload& claim) {
    const Ticks capacity = instance.hyperperiod();
    const Ticks excess = claim.demand - capacity;
    std::string heaviest;
    std::size_t must_go = 0;
    Ticks freed = 0;
    for (std::size_t i = 0; i < claim.streams.size(); ++i) {
        const StreamId s = claim.streams[i];
        const Ticks length = length_on(instance, s, claim.link);
        if (i < 5) {
            heaviest += fmt::format("{}{} ({})", i == 0 ? "" : ", ", quote(instance.name(s)),
                                    percent(length, instance.period(s)));
        }
        must_go += freed < excess ? 1 : 0;
        freed = saturate(freed + Wide{length} * (capacity / instance.period(s)));
    }
    return fmt::format(
        "{0} {1} is overloaded: its load is {2} ({3} of {4} {5}, from {6})\n"
        "heaviest streams: {7}\n"
        "at least {8} of the {0}'s time ({9} of {4} {5}) must go, for instance the {10}",
        instance.problem().link_noun(), printable(instance.link_name(claim.link)),
        percent(claim.demand, capacity), claim.demand, capacity, instance.problem().time_unit(),
        count_of(claim.streams.size(), "stream"), heaviest, percent(excess, capacity), excess,
        must_go == 1 ? "heaviest stream" : fmt::format("{} heaviest streams", must_go));
}

std::string reason(const Instance& instance, const TooSlow& claim) {
    const Problem& problem = instance.problem();
    const TimedStream& stream = problem.timed().streams[claim.stream];
    const bool is_period = problem.rules().within_period && claim.allowed == stream.period;
    const std::string bound =
        claim.allowed == stream.deadline ? fmt::format("its deadline of {} ns", claim.allowed)
        : is_period                      ? fmt::format("its period (--within-period) of {} ns", claim.allowed)
                    : fmt::format("the {} ns from its earliest time until {}", claim.allowed,
                                  stream.bounds && stream.bounds->due != unbounded
                                      ? "it is due"
                                      : "its period ends (--within-period)");
    return fmt::format("stream {} has a no-wait latency of {}{} ns, above {} by {} ns",
                       quote(instance.name(claim.stream)),
                       claim.latency < instance.latency(claim.stream) ? "at least " : "", claim.latency,
                       bound, claim.latency - claim.allowed);
}

std::string reason(const Instance& instance, const PairClash& claim) {
    const Ticks jitter = instance.jitter(claim.first) + instance.jitter(claim.second);
    return fmt::format(
        "streams {} and {} always collide on {} {}: frames of {} and {} {} do not fit within {}, "
        "the gcd of their periods {} and {}{}",
        quote(instance.name(claim.first)), quote(instance.name(claim.second)), instance.problem().link_noun(),
        printable(instance.link_name(claim.link)), length_on(instance, claim.first, claim.link),
        length_on(instance, claim.second, claim.link), instance.problem().time_unit(),
        std::gcd(instance.period(claim.first), instance.period(claim.second)), instance.period(claim.first),
        instance.period(claim.second), jitter == 0 ? "" : fmt::format(", plus {} of jitter", jitter));
}

std::string reason(const Instance& instance, const OffTick& claim) {
    const Ticks tick = instance.rules().tick;
    const Ticks period = instance.period(claim.stream);
    const Ticks least_jitter = tick - std::gcd(tick, period);
    return fmt::format(
        "stream {} cannot keep to a tick of {} ns: {}", quote(instance.name(claim.stream)), tick,
        instance.jitter(claim.stream) < least_jitter
            ? fmt::format("its period of {} ns is no multiple of it, which takes a jitter of {} ns", period,
                          least_jitter)
            : "its window holds no multiple of it");
}

std::string reason(const Instance& instance, const BadPacking& claim) {
    const Ticks period = instance.period(claim.divider);
    return fmt::format(
        "{} {} cannot be packed: its load is {}, but no frame can straddle one of the strictly periodic "
        "stream {}, and whole frames fill at most {} of its period ({} of {} {})",
        instance.problem().link_noun(), printable(instance.link_name(claim.link)),
        percent(claim.demand, instance.hyperperiod()), quote(instance.name(claim.divider)),
        percent(claim.usable, period), claim.usable, period, instance.problem().time_unit());
}

std::string reason(const Instance& instance, const SmtRefutation& claim) {
    return fmt::format("Z3 proved that these streams have no {}schedule together: {}",
                       instance.rules().strict ? "strictly periodic " : "",
                       list_streams(instance.problem(), claim.streams));
}

std::string reason(const Instance& instance, const SatRefutation& claim) {
    return fmt::format("a DRAT proof shows that these streams have no {}schedule together: {}",
                       instance.rules().strict ? "strictly periodic " : "",
                       list_streams(instance.problem(), claim.streams));
}

std::string reason(const Instance& instance, const OverloadedCut& claim) {
    const bool is_weighted =
        std::ranges::any_of(claim.weights, [](const auto& entry) { return entry.weight != 1; });
    std::string links;
    for (const auto& [link, weight] :
         std::span(claim.weights).first(std::min(most_listed, claim.weights.size()))) {
        links += fmt::format("{}{}{}", links.empty() ? "" : ", ", printable(instance.link_name(link)),
                             is_weighted ? fmt::format(" (weight {})", weight) : "");
    }
    const Ticks capacity = weighted_capacity(instance.problem(), claim);
    return fmt::format(
        "a set of {} is overloaded: {} must take at least {} of its {}time ({} of {} ns)\nlinks: "
        "{}{}\nstreams: {}",
        count_of(claim.weights.size(), "link"), count_of(claim.streams.size(), "stream"),
        percent(claim.demand, capacity), is_weighted ? "weighted " : "", claim.demand, capacity, links,
        claim.weights.size() > most_listed ? fmt::format(" and {} more", claim.weights.size() - most_listed)
                                           : "",
        list_streams(instance.problem(), claim.streams));
}

std::string reason(const Instance& instance, const OverfullStretch& claim) {
    return fmt::format(
        "{0} {1} is overfull from {2} to {3} {4}: windows confine frames of {5} {4} in all to those {6} "
        "{4}\nstreams: {7}",
        instance.problem().link_noun(), printable(instance.link_name(claim.link)), claim.stretch.begin,
        claim.stretch.end, instance.problem().time_unit(), claim.demand, claim.stretch.length(),
        list_streams(instance.problem(), claim.streams));
}

std::string reason(const Instance& instance, const Blocked& claim) {
    return fmt::format("stream {} meets a kept stream at every offset that it may take: {}",
                       quote(instance.name(claim.stream)), list_streams(instance.problem(), claim.kept));
}

std::string reason(const Instance& instance, const TooFewRoutes& claim) {
    const Problem& problem = instance.problem();
    const std::string name = quote(instance.name(claim.stream));
    const std::string listener = quote(problem.timed().network.nodes()[claim.listener]);
    const std::string lead = fmt::format("stream {} has too few separate routes to {} for its {} copies",
                                         name, listener, problem.copies(claim.stream));
    std::string cut;
    for (const LinkId link : claim.cut) {
        cut.append(cut.empty() ? "" : ", ").append(printable(instance.link_name(link)));
    }
    if (claim.latency == 0) {
        return fmt::format("two copies of stream {} share the cable of {} on their way to {}", name, cut,
                           listener);
    }
    const bool has_fixed_copy = Copies(problem, claim.stream)
                                    .first([&](StreamId copy) { return !problem.has_open_route(copy); })
                                    .has_value();
    const std::string_view fixed = "the cables of the copies whose routes are fixed";
    const std::string avoided =
        claim.cut.empty() ? std::string(fixed)
                          : fmt::format("the cut of {} ({}){}{}", count_of(claim.cut.size(), "cable"), cut,
                                        has_fixed_copy ? " and " : "", has_fixed_copy ? fixed : "");
    if (claim.latency == unbounded) {
        return fmt::format("{}: no route avoids {}", lead, avoided);
    }
    return fmt::format("{}: a route that avoids {} takes at least {} ns, and {} are allowed", lead, avoided,
                       claim.latency, allowed_latency(problem, claim.stream));
}

/// Where more jitter would void the argument, a line that says so, behind a line break.
std::string jitter_premise(const Instance& instance, const Certificate& certificate) {
    const std::string premise = "\nthis holds for these jitter bounds";
    const auto is_bound = [&](StreamId s) {
        return instance.jitter(s) < instance.period(s) - 1 && !instance.problem().is_kept(s);
    };
    const auto of_strict_stream = [&](StreamId s) {
        return is_bound(s) ? fmt::format("{}, by which {} has none", premise, quote(instance.name(s))) : "";
    };
    const auto of_streams = [&](const std::vector<StreamId>& streams) {
        // Under --strict, the reason itself speaks of strictly periodic schedules.
        return !instance.rules().strict && std::ranges::any_of(streams, is_bound) ? premise : "";
    };
    if (const auto* pair = std::get_if<PairClash>(&certificate)) {
        const Ticks first = instance.period(pair->first);
        const Ticks second = instance.period(pair->second);
        const Ticks needed = length_on(instance, pair->first, pair->link) +
                             length_on(instance, pair->second, pair->link) - std::gcd(first, second);
        return needed > first + second - 2 || !(is_bound(pair->first) || is_bound(pair->second))
                   ? ""
                   : fmt::format("{}, which add up to {} {}; the two streams need at least {}", premise,
                                 instance.jitter(pair->first) + instance.jitter(pair->second),
                                 instance.problem().time_unit(), needed);
    }
    if (const auto* packing = std::get_if<BadPacking>(&certificate)) {
        return of_strict_stream(packing->divider);
    }
    if (const auto* blocked = std::get_if<Blocked>(&certificate)) {
        return of_strict_stream(blocked->stream);
    }
    if (const auto* by_sat = std::get_if<SatRefutation>(&certificate)) {
        return of_streams(by_sat->streams);
    }
    const auto* by_smt = std::get_if<SmtRefutation>(&certificate);
    return by_smt != nullptr ? of_streams(by_smt->streams) : "";
}

}  // namespace

std::string reason_text(const Instance& usual, const Certificate& certificate) {
    return std::visit([&](const auto& claim) { return reason(usual, claim); }, certificate);
}

std::string explain(const Instance& usual, const Infeasible& refutation) {
    return reason_text(usual, refutation.certificate) + jitter_premise(usual, refutation.certificate) +
           scope_text(usual.problem(), refutation.scope);
}

std::string scope_text(const Problem& problem, const Scope& scope) {
    std::string text;
    if (scope.routes == Scope::Routes::shortest) {
        text += "\nthis holds for the shortest routes only, and leaves other routes open";
    } else if (problem.has_several_routes()) {
        text += "\nthis holds on any routes that the streams may take";
    }
    if (scope.cycle) {
        text += fmt::format(
            "\nthis holds for schedules that repeat within {} ns only, and leaves longer cycles open; "
            "--cycles {} tries the next",
            *scope.cycle, *scope.cycle / problem.base_cycle() + 1);
    }
    if (scope.kept) {
        text +=
            "\nthis holds only while the kept streams stay in place, and leaves open a schedule without "
            "--keep";
    }
    return text;
}

std::string list_streams(const Problem& problem, std::span<const StreamId> streams) {
    std::string text;
    for (std::size_t i = 0; i < streams.size() && i < most_listed; ++i) {
        text.append(i == 0 ? "" : ", ").append(quote(problem.name(streams[i])));
    }
    return streams.size() > most_listed ? fmt::format("{} and {} more", text, streams.size() - most_listed)
                                        : text;
}

std::string percent(Ticks part, Ticks whole) {
    const long double value = 100.0L * static_cast<long double>(part) / static_cast<long double>(whole);
    for (int decimals = 1;; ++decimals) {
        // {fmt} 9 ignores the precision for a small long double.
        std::array<char, 64> digits{};
        std::string text(
            digits.data(),
            std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, decimals).ptr);
        text.erase(text.find_last_not_of('0') + 1);
        text.erase(text.find_last_not_of('.') + 1);
        if (decimals == 17 || ((text != "100" || part == whole) && (text != "0" || part == 0))) {
            return text + "%";
        }
    }
}

std::string duration_text(double seconds) {
    if (seconds >= 99.95) {
        return fmt::format("{:.0f} s", seconds);
    }
    if (seconds >= 0.9995) {
        return fmt::format("{:.3g} s", seconds);
    }
    return seconds >= 0.0009995 ? fmt::format("{:.3g} ms", seconds * 1e3)
                                : fmt::format("{:.3g} us", seconds * 1e6);
}

}  // namespace nowait
