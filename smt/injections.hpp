// The unknowns that all encodings share, and the distances that they must keep.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// One unknown injection time: of a whole strictly periodic stream, or of one frame.
struct Injection {
    StreamId stream = 0;
    /// It repeats after this long.
    Ticks cycle = 1;
    /// Its frame number times the period.
    Ticks nominal = 0;
    /// Bounds that lose no schedule.
    Range times;
};

[[nodiscard]] std::vector<StreamId> all_streams(const Instance& instance);

/// Might a schedule exist for one cycle and not for another? Only if some stream that is not kept may jitter.
[[nodiscard]] bool depends_on_the_cycle(const Instance& instance);

/// How many unknowns `injections_of` gives for these streams, without listing them. Saturates.
[[nodiscard]] Ticks count_injections(const Instance& instance, std::span<const StreamId> streams,
                                     Ticks horizon = unbounded);

/// The unknowns of those of `streams` that cross a link, stream after stream. Frames that may jitter are
/// left out from `horizon` on, which gives a relaxation.
[[nodiscard]] std::vector<Injection> injections_of(const Instance& instance, const RouteChoices& choices,
                                                   std::span<const StreamId> streams,
                                                   Ticks horizon = unbounded);

/// Can the injection not be made at all: is its window empty, must it leave the tick when it repeats, or
/// does the frame meet its own repetition?
[[nodiscard]] bool is_hopeless(const Instance& instance, const Injection& injection);

/// Is the injection that of a frame whose window is wider than its stream's jitter bound?
[[nodiscard]] bool has_binding_jitter(const Instance& instance, const Injection& injection);

/// The step between the injection times worth trying. It is the tick, or a multiple of it that divides every
/// period, hop, jitter bound and earliest time. Rounding all times of a schedule down to it breaks no rule.
[[nodiscard]] Ticks grid_of(const Instance& instance, std::span<const Injection> injections);

/// The same without regard to jitter bounds, which rounding to it may break.
[[nodiscard]] Ticks coarse_grid_of(const Instance& instance, std::span<const Injection> injections);

/// The differences (a's injection time minus b's) at which two frames collide on some link, merged.
/// `a_on` holds a's hop for each link that it uses.
[[nodiscard]] std::vector<Range> colliding_differences(const std::vector<std::optional<Hop>>& a_on,
                                                       const Footprint& b);

/// The time of injection `a` less that of injection `b` must stay out of `forbidden`, shifted by any
/// multiple of `step`. Only the shifts by `lowest` to `highest` steps, both included, are within reach.
struct Separation {
    std::size_t a = 0;
    std::size_t b = 0;
    Range forbidden;
    Ticks step = 1;
    Ticks lowest = 0;
    Ticks highest = 0;
};

/// Nothing if the two never come that close.
[[nodiscard]] std::optional<Separation> separation_of(std::span<const Injection> injections, std::size_t a,
                                                      std::size_t b, Range forbidden);

/// Calls `visit` for every separation on the instance's own routes, until it returns false.
/// O(pairs of injections whose streams share a link).
void for_each_separation(const Instance& instance, std::span<const Injection> injections,
                         const Budget& budget, const std::function<bool(const Separation&)>& visit);

/// The schedule for `streams` in which the injections have these times. Other streams have no rows.
[[nodiscard]] Schedule schedule_at(const Instance& instance, std::span<const StreamId> streams,
                                   std::span<const Injection> injections, std::span<const Ticks> times);

}  // namespace nowait
