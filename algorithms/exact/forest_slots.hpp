#pragma once

#include <span>
#include <vector>

#include "algorithms/exact/batch.hpp"
#include "algorithms/exact/edge_colouring.hpp"
#include "algorithms/exact/forest.hpp"

namespace nowait {

/// The last step on a forest, which gives each frame its slot. One thread's scratch memory.
///
/// The frames through one node are the edges of a bipartite graph between the links that enter it and those
/// that leave it. Each node's graph is coloured by itself, from the roots down, and its colours are then
/// renamed so that they agree on the link to its parent.
class ForestSlots {
public:
    static constexpr std::uint32_t most_slots = EdgeColouring::most_colours;

    /// The forest must outlive it.
    explicit ForestSlots(const Forest& forest);

    /// No link may have more frames than there are `slots`, of which there may be more than `most_slots`
    /// only if there is one for each frame. Writes each frame's injection time to its row of `times`.
    void assign(const Batch& batch, Ticks first_slot, std::uint32_t slots, std::span<Ticks> times,
                const Budget& budget);

private:
    /// A bundle at a node. Link l is the vertex 2 * l where frames arrive by it, and 2 * l + 1 where they
    /// leave by it. A frame that begins or ends at the node takes its one link's other vertex too.
    struct Passage {
        std::uint32_t node;
        std::uint32_t arrival;
        std::uint32_t departure;
        std::uint32_t first_frame;
        std::uint32_t frames;
    };

    void add_passages(const Bundle& bundle, std::uint32_t first_frame);
    void colour_node(std::span<const Passage> passages, std::uint32_t slots);

    const Forest& forest_;
    std::vector<bool> has_children_;
    std::vector<std::uint32_t> path_;
    std::vector<Passage> passages_;
    /// Per vertex, its number in the node's own graph.
    std::vector<std::uint32_t> local_;
    EdgeColouring colouring_;
    /// Per frame of the batch.
    std::vector<EdgeColouring::Colour> slot_of_;
};

}  // namespace nowait
