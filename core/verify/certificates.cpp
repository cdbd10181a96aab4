#include "core/verify/certificates.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "core/model/limits.hpp"

namespace nowait {
namespace {

CertificateCheck wrong(std::string reason) {
    return {CertificateCheck::Result::wrong, std::move(reason)};
}

/// How long a frame of the stream holds the link; 0 if it does not cross it.
Ticks time_on(const Instance& instance, StreamId s, LinkId link) {
    Ticks length = 0;
    instance.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
        length += hop.link <= link && link < hop.link + links ? hop.length : 0;
    });
    return length;
}

CertificateCheck check(const Instance& instance, const Overload& claim) {
    std::vector<bool> counted(instance.size());
    Ticks demand = 0;
    for (const StreamId s : claim.streams) {
        const Ticks length = time_on(instance, s, claim.link);
        if (length == 0 || counted[s]) {
            return wrong(fmt::format("stream {} {}", quote(instance.name(s)),
                                     counted[s] ? "is counted twice" : "does not cross the link"));
        }
        counted[s] = true;
        demand = saturate(demand + Wide{length} * (instance.hyperperiod() / instance.period(s)));
    }
    if (demand != claim.demand || demand <= instance.hyperperiod()) {
        return wrong(fmt::format("the streams need {} of {} {}, where {} are claimed", demand,
                                 instance.hyperperiod(), instance.time_unit(), claim.demand));
    }
    return {};
}

CertificateCheck check(const Instance& instance, const TooSlow& claim) {
    const StreamId s = claim.stream;
    const bool is_a_bound = claim.allowed == instance.deadline(s) ||
                            (instance.rules().within_period && claim.allowed == instance.period(s));
    if (!is_a_bound || claim.latency != instance.latency(s) || claim.latency <= claim.allowed) {
        return wrong(fmt::format("stream {} has a latency of {} and misses no bound of {}",
                                 quote(instance.name(s)), instance.latency(s), claim.allowed));
    }
    return {};
}

CertificateCheck check(const Instance& instance, const PairClash& claim) {
    const Ticks first = time_on(instance, claim.first, claim.link);
    const Ticks second = time_on(instance, claim.second, claim.link);
    if (claim.first == claim.second || first == 0 || second == 0) {
        return wrong("these are not two streams that share the link");
    }
    const Ticks room = std::gcd(instance.period(claim.first), instance.period(claim.second)) +
                       instance.jitter(claim.first) + instance.jitter(claim.second);
    if (first + second <= room) {
        return wrong(
            fmt::format("frames of {} and {} {} fit in {}", first, second, instance.time_unit(), room));
    }
    return {};
}

CertificateCheck check(const Instance& instance, const OffTick& claim) {
    const Ticks tick = instance.rules().tick;
    const Ticks needed = tick - std::gcd(tick, instance.period(claim.stream));
    if (instance.hyperperiod() % tick == 0 && needed <= instance.jitter(claim.stream)) {
        return wrong(
            fmt::format("stream {} can keep to a tick of {}", quote(instance.name(claim.stream)), tick));
    }
    return {};
}

CertificateCheck check(const Instance& instance, const BadPacking& claim) {
    const Ticks period = instance.period(claim.divider);
    const Ticks own = time_on(instance, claim.divider, claim.link);
    if (own == 0 || instance.jitter(claim.divider) != 0) {
        return wrong("the stream does not cross the link strictly periodically");
    }
    std::set<Ticks> lengths;
    Ticks demand = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Ticks length = time_on(instance, s, claim.link);
        lengths.insert(length);
        demand = saturate(demand + Wide{length} * (instance.hyperperiod() / instance.period(s)));
    }
    if (demand != claim.demand || demand <= Wide{claim.usable} * (instance.hyperperiod() / period)) {
        return wrong(fmt::format("the link's demand is {} {}, which is not the one claimed or fits", demand,
                                 instance.time_unit()));
    }
    // Every way to add frames to the divider's own within its period, from the least time up.
    std::set<Ticks> fills{own};
    for (std::int64_t steps = 0; !fills.empty(); fills.erase(fills.begin())) {
        const Ticks fill = *fills.begin();
        if (fill > claim.usable) {
            return wrong(fmt::format("frames can fill {} {} of the period", fill, instance.time_unit()));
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

CertificateCheck check(const Instance& /*instance*/, const SmtRefutation& /*claim*/) {
    return {CertificateCheck::Result::uncheckable,
            "it rests on Z3; 'nowait solve --smt2 FILE' writes the formula for another solver"};
}

}  // namespace

CertificateCheck check_certificate(const Instance& instance, const Certificate& certificate) {
    return std::visit([&](const auto& claim) { return check(instance, claim); }, certificate);
}

}  // namespace nowait
