#include "algorithms/heuristics/timetable.hpp"

#include <algorithm>

#include "algorithms/heuristics/bit_timetable.hpp"
#include "algorithms/heuristics/interval_timetable.hpp"

namespace nowait {
namespace {

/// The time that a bit stands for, unless bitsets would be out of proportion to the streams.
std::optional<Ticks> cell_for_bits(const Instance& instance) {
    constexpr Ticks most_frames_per_stream = 256;
    constexpr Ticks most_words = Ticks{1} << 26;
    const Ticks tick = instance.rules().tick;
    const auto has_few_words = [&](Ticks cell) {
        return Wide{instance.cycle() / cell / 64 + 1} * instance.link_count() <=
               std::min(16 * instance.total_hops() + 4096, most_words);
    };
    const Wide frames = Wide{instance.problem().frames()} * (instance.cycle() / instance.hyperperiod());
    Ticks cell = instance.quantum();
    if (!has_few_words(cell) || frames > Wide{most_frames_per_stream} * instance.size()) {
        return std::nullopt;
    }
    Ticks longest_frame = 0;
    for (const StreamId s : instance.first_of_profiles()) {
        if (const Ticks first = instance.offsets(s).begin; cell > 1 && first > 0) {
            cell = std::gcd(cell, round_up(first, tick));
        }
        longest_frame = std::max(longest_frame, instance.footprint(s).longest_hop());
    }
    const bool pays = longest_frame / cell <= BitTimetable::longest_hop && has_few_words(cell);
    return pays && cell % tick == 0 ? std::optional(cell) : std::nullopt;
}

}  // namespace

bool has_coarse_time(const Instance& instance) {
    return cell_for_bits(instance).has_value();
}

std::unique_ptr<Timetable> empty_timetable(const Instance& instance, Footprints footprints,
                                           const Budget& budget) {
    if (const auto cell = footprints == Footprints::any ? std::nullopt : cell_for_bits(instance)) {
        return std::make_unique<BitTimetable>(instance.link_count(), *cell, budget);
    }
    return std::make_unique<IntervalTimetable>(instance.link_count(), instance.rules().tick, budget);
}

std::optional<Ticks> first_free_time(Timetable& timetable, const Footprint& footprint, Ticks period,
                                     Range offsets, Range times) {
    // The times may run over the end of the period, and so fall on the offsets in two pieces.
    for (Ticks shift = offset_at(times.begin, period, offsets) - times.begin;
         times.end + shift > offsets.begin; shift -= period) {
        const Range piece{std::max(offsets.begin, times.begin + shift),
                          std::min(offsets.end, times.end + shift)};
        if (const auto offset =
                piece.length() > 0 ? timetable.earliest(footprint, period, piece) : std::nullopt) {
            return *offset - shift;
        }
    }
    return std::nullopt;
}

}  // namespace nowait
