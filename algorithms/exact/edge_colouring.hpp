#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace nowait {

/// Colours the edges of a bipartite multigraph so that those at one vertex all differ, with no more colours
/// than the largest degree. It follows the proof of Kőnig's theorem, and takes O(vertices) per edge at worst.
class EdgeColouring {
public:
    static constexpr std::uint32_t most_colours = 256;
    using Colour = std::uint8_t;

    /// Forgets all edges. No vertex may get more than `colours` of them.
    void start(std::uint32_t vertices, std::uint32_t colours);

    /// Adds `count` edges between vertices of the two sides. Edges are numbered as they come.
    void add(std::uint32_t left, std::uint32_t right, std::uint32_t count);

    /// Per edge. Adding an edge may change the colours of others.
    [[nodiscard]] const std::vector<Colour>& colours() const { return colours_; }

private:
    /// A bit per colour.
    using ColourSet = std::array<std::uint64_t, most_colours / 64>;

    struct EdgeEnd {
        std::uint32_t edge = 0;
        std::uint32_t other_vertex = 0;
    };

    void swap_along_path(std::uint32_t vertex, Colour taken, Colour free);

    void toggle(std::uint32_t vertex, Colour colour) {
        free_[vertex][colour / 64] ^= std::uint64_t{1} << (colour % 64);
    }
    [[nodiscard]] bool is_free(std::uint32_t vertex, Colour colour) const {
        return (free_[vertex][colour / 64] >> (colour % 64) & 1U) != 0;
    }
    EdgeEnd& edge_at(std::uint32_t vertex, Colour colour) {
        return edges_[std::size_t{vertex} * stride_ + colour];
    }

    std::vector<ColourSet> free_;
    /// Per vertex and colour. Entries of free colours mean nothing.
    std::vector<EdgeEnd> edges_;
    std::uint32_t stride_ = 0;
    std::vector<Colour> colours_;
};

}  // namespace nowait
