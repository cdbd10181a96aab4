// The three things that the exact algorithm does to a set of frames: merge, split and colour.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/exact/fair_share.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

struct Batch {
    /// Sorted by their ports, all different, none empty.
    std::vector<Bundle> bundles;
    /// Bundle after bundle, each frame's row in the schedule.
    std::vector<std::uint32_t> rows;
};

/// One thread's scratch memory. Each operation is linear in its frames, apart from `FairShare::take`.
class BatchTools {
public:
    /// The chain has `switches` switches per direction, and so twice as many port numbers.
    explicit BatchTools(std::uint32_t switches)
        : switches_(switches), share_(2 * std::size_t{switches}), ranks_(2 * std::size_t{switches}) {}

    /// For a forest, on which `colour` is of no use. See `FairShare`.
    explicit BatchTools(std::span<const std::uint32_t> parents) : switches_(0), share_(parents), ranks_(0) {}

    /// `out` = `inherited` plus frame number `frame` of the streams whose frame 0 is in `joining`.
    static void merge(const Batch& inherited, const Batch& joining, std::uint32_t frame, Batch& out);

    /// Gives `first` the fraction numerator / denominator of the frames on every port, rounded either way.
    void split(const Batch& batch, std::uint32_t numerator, std::uint32_t denominator, Batch& first,
               Batch& second);

    /// The paper's baby case: greedy interval colouring with the first of `layers`, as many as the
    /// fullest port has frames. Writes each frame's injection time to its row of `times`.
    void colour(const Batch& batch, Range layers, std::span<Ticks> times);

private:
    /// The colours of one bundle, which return to the pool at its last switch.
    struct ColoursInUse {
        std::uint32_t first = 0;
        std::uint32_t count = 0;
        /// The next one that ends at the same switch, plus one.
        std::uint32_t next = 0;
    };

    std::uint32_t switches_;
    FairShare share_;
    EndpointRanks ranks_;
    std::vector<ColoursInUse> in_use_;
    std::vector<std::uint32_t> last_ending_at_;
    std::vector<std::uint32_t> colours_;
    std::vector<std::uint32_t> pool_;
};

}  // namespace nowait
