// What all generators make of a request.
#pragma once

#include <span>
#include <string>

#include "generators/generators.hpp"

namespace nowait {

/// Throws InputError if a count is out of range.
void check_request(const Request& request);

/// The periods' least common multiple, which must be small enough to add up loads in 64 bits.
[[nodiscard]] Ticks hyperperiod_of(std::span<const Ticks> periods);

/// The slots per hyperperiod that come closest to `load` without crossing 100%.
[[nodiscard]] Ticks slots_for_load(std::int64_t load, Ticks hyperperiod);

/// Throws InputError unless `slots` per hyperperiod meet `load`.
void check_load_is_met(std::int64_t load, Ticks slots, Ticks hyperperiod);

/// `count` powers of two, from `shortest` up.
[[nodiscard]] std::vector<Ticks> doubling_periods(Ticks shortest, int count);

}  // namespace nowait
