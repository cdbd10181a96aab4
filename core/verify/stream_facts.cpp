#include "core/verify/stream_facts.hpp"

#include <algorithm>

namespace nowait {
namespace {

StreamFacts facts_of(Premises& premises, StreamId s) {
    const Problem& problem = premises.problem();
    StreamFacts facts{problem.period(s), problem.jitter(s), premises.window(s).value_or(Range{0, unbounded})};
    facts.offsets.end = std::min(facts.offsets.end, facts.offsets.begin + facts.period + facts.jitter);
    if (problem.is_timed() &&
        (premises.least_latency(s) > problem.timed().streams[s].deadline || premises.meets_a_copy(s))) {
        facts.offsets = {};
    }
    if (problem.is_kept(s)) {
        facts.kept = shortest_pattern(problem.kept().times(s), facts.period);
        facts.offsets = offset_range(facts.kept, facts.period);
    }
    for (const Hop& usual : premises.usual().footprint(s)) {
        if (const Hop hop = premises.hop_on(s, usual.link); hop.length > 0) {
            facts.hops.push_back(hop);
        }
    }
    std::ranges::sort(facts.hops, {}, &Hop::link);
    return facts;
}

}  // namespace

const StreamFacts& FactTable::operator[](StreamId s) {
    const auto known = known_.find(s);
    return known != known_.end() ? known->second : known_[s] = facts_of(premises_, s);
}

Range FactTable::allowed_values(const Meaning& meaning, std::optional<Ticks> cycle) {
    const StreamFacts& own = (*this)[meaning.stream];
    const Ticks nominal = meaning.frame * own.period;
    if (!own.kept.empty()) {
        const Ticks row = meaning.frame % std::ssize(own.kept);
        const Ticks time = own.kept[row] + nominal - row * own.period;
        return meaning.quantity == Meaning::Quantity::time ? Range{time, time + 1}
                                                           : Range{own.offsets.begin, own.offsets.begin + 1};
    }
    const std::optional<Ticks> repeat = own.repeat(cycle);
    const auto meets_itself = [&](const Hop& hop) { return hop.length > *repeat; };
    if (repeat && (*repeat % tick() != 0 || std::ranges::any_of(own.hops, meets_itself))) {
        return {};
    }
    // A stream that repeats every period has only its lowest offset.
    const bool is_lowest = meaning.quantity == Meaning::Quantity::lowest_offset || repeat == own.period;
    const Range offsets = is_lowest ? first_period_of(own.offsets, own.period) : own.offsets;
    return {nominal + offsets.begin, nominal + offsets.end};
}

}  // namespace nowait
