#include "core/formats/explanation.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <numeric>

namespace nowait {
namespace {

constexpr std::size_t most_listed = 10;

Ticks length_on(const Instance& instance, StreamId s, LinkId link) {
    const Footprint footprint = instance.footprint(s);
    for (std::uint32_t k = 0; !footprint.is_run() && k < footprint.size(); ++k) {
        if (footprint[k].link == link) {
            return footprint[k].length;
        }
    }
    return 1;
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
        instance.link_noun(), printable(instance.link_name(claim.link)), percent(claim.demand, capacity),
        claim.demand, capacity, instance.time_unit(), count_of(claim.streams.size(), "stream"), heaviest,
        percent(excess, capacity), excess,
        must_go == 1 ? "heaviest stream" : fmt::format("{} heaviest streams", must_go));
}

std::string reason(const Instance& instance, const TooSlow& claim) {
    return fmt::format(
        "stream {} has a no-wait latency of {} ns, above its {} of {} ns", quote(instance.name(claim.stream)),
        claim.latency,
        claim.allowed == instance.deadline(claim.stream) ? "deadline" : "period (--within-period)",
        claim.allowed);
}

std::string reason(const Instance& instance, const PairClash& claim) {
    const Ticks jitter = instance.jitter(claim.first) + instance.jitter(claim.second);
    return fmt::format(
        "streams {} and {} always collide on {} {}: frames of {} and {} {} do not fit within {}, "
        "the gcd of their periods {} and {}{}",
        quote(instance.name(claim.first)), quote(instance.name(claim.second)), instance.link_noun(),
        printable(instance.link_name(claim.link)), length_on(instance, claim.first, claim.link),
        length_on(instance, claim.second, claim.link), instance.time_unit(),
        std::gcd(instance.period(claim.first), instance.period(claim.second)), instance.period(claim.first),
        instance.period(claim.second), jitter == 0 ? "" : fmt::format(", plus {} of jitter", jitter));
}

std::string reason(const Instance& instance, const OffTick& claim) {
    const Ticks tick = instance.rules().tick;
    return fmt::format(
        "stream {} cannot keep to a tick of {} ns: its period of {} ns is no multiple of it, {}",
        quote(instance.name(claim.stream)), tick, instance.period(claim.stream),
        instance.hyperperiod() % tick != 0 ? "nor is the hyperperiod"
                                           : "and its jitter bound is too small to make up for that");
}

std::string reason(const Instance& instance, const BadPacking& claim) {
    const Ticks period = instance.period(claim.divider);
    return fmt::format(
        "{} {} cannot be packed: its load is {}, but no frame can straddle one of the strictly periodic "
        "stream {}, "
        "and whole frames fill at most {} of its period ({} of {} {})",
        instance.link_noun(), printable(instance.link_name(claim.link)),
        percent(claim.demand, instance.hyperperiod()), quote(instance.name(claim.divider)),
        percent(claim.usable, period), claim.usable, period, instance.time_unit());
}

std::string reason(const Instance& instance, const SmtRefutation& claim) {
    return fmt::format("Z3 proved that these streams have no {}schedule together: {}",
                       instance.rules().strict ? "strictly periodic " : "",
                       list_streams(instance, claim.streams));
}

}  // namespace

bool holds_for_chosen_routes(const Instance& instance) {
    return instance.timed() != nullptr && instance.timed()->network.has_cycle();
}

std::string explain(const Instance& instance, const Certificate& certificate) {
    return std::visit([&](const auto& claim) { return reason(instance, claim); }, certificate) +
           (holds_for_chosen_routes(instance)
                ? "\nthis holds for the routes chosen; the topology allows others"
                : "");
}

std::string list_streams(const Instance& instance, std::span<const StreamId> streams) {
    std::string text;
    for (std::size_t i = 0; i < streams.size() && i < most_listed; ++i) {
        text.append(i == 0 ? "" : ", ").append(quote(instance.name(streams[i])));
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
