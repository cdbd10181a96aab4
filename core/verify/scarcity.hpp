// What prices and conflicts say of the weight that can be scheduled. The conflicts are taken as true here.
#pragma once

#include <optional>
#include <vector>

#include "core/model/bound.hpp"
#include "core/verify/premises.hpp"

namespace nowait {

/// The bound that follows from the prices alone, which must be in range and for distinct links. A stream that
/// is late on every route counts nothing, and a kept one is never left out. Integers only.
[[nodiscard]] Ticks priced_bound(Premises& premises, const Scarcity& claim);

/// Of the sets of streams that weigh more than `weight`, have the kept ones, overload no link and hold no
/// conflict, the heaviest, in rising order. Nothing if there is none. It needs at most
/// `Scarcity::few_streams`, and its time may be exponential.
[[nodiscard]] std::optional<std::vector<StreamId>> heaviest_open_set(Premises& premises,
                                                                     const Scarcity& claim, Ticks weight,
                                                                     const Budget& budget);

}  // namespace nowait
