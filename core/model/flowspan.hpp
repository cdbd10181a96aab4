#pragma once

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

/// The latest end of any frame, counted from `frame * period`: its offset plus its stream's latency. Streams
/// without rows do not count, and it is 0 if none has any. `routed` must be on the schedule's routes, as
/// `instance.on(schedule.routes())` is. O(rows).
///
/// A negative offset gains nothing: such a stream's frames are counted from the first that leaves none.
[[nodiscard]] Ticks flowspan_of(const Instance& routed, const Schedule& schedule);

}  // namespace nowait
