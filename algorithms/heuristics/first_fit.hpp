// The passes of the construction that take one stream after the other.
#pragma once

#include "algorithms/heuristics/draft.hpp"
#include "algorithms/heuristics/packing_order.hpp"

namespace nowait {

/// Gives each stream in turn the first offset from its origin on at which all its frames are free. The draft
/// must be prepared for them.
void fit_whole_streams(Draft& draft, std::span<const OrderedStream> order);

/// Gives each frame of those wanting streams that may jitter its earliest time within the jitter bound.
void fit_single_frames(Draft& draft);

}  // namespace nowait
