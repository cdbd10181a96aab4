#pragma once

#include "core/model/outcome.hpp"

namespace nowait {

/// Carries the theorem over to a timed line whose hop delays are the same for all streams and whose
/// streams may jitter. The links between switches are coloured as a slot instance, with the longest frame
/// as the slot. Where the two directions then meet on a station's link, leftward layers swap places.
///
/// Gives a schedule, or says what stands in the way; never a refutation. The network must be a line, and
/// `refute` must have found nothing.
[[nodiscard]] Outcome colour_timed_line(const Instance& instance, const SolveOptions& options);

}  // namespace nowait
