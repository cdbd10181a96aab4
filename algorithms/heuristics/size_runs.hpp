// Shares the streams of each period out among the parts of that period, so that like sizes come together.
#pragma once

#include <span>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Streams of one period and of like size, largest first, and the part of their period that they are to
/// share.
struct SizeRun {
    Range zone;
    std::vector<StreamId> streams;
};

/// The runs of one period whose zones are equally long, in the order of time.
struct SizeLayer {
    Ticks period = 1;
    std::vector<SizeRun> runs;
};

struct SizeRuns {
    /// In the order in which they are to be packed: short zones first, and then short periods.
    std::vector<SizeLayer> layers;
    /// The streams that fit into no zone, since their windows are too narrow.
    std::vector<StreamId> confined;
};

/// A zone is as long as the gcd of all periods, or a part of that for streams with narrower windows. Every
/// zone of a layer gets about the same link time, so its frames lie equally deep everywhere, and any other
/// period can lie on them. The seed orders streams of one size. It needs a timed instance and a stream. O(n
/// log n).
[[nodiscard]] SizeRuns cut_into_runs(const Instance& instance, std::span<const StreamId> streams,
                                     std::uint64_t seed, const Budget& budget);

}  // namespace nowait
