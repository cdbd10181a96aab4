#include "algorithms/exact/edge_colouring.hpp"

#include <algorithm>
#include <bit>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// The first colour in both sets, or `most_colours`.
template <typename Set>
std::uint32_t first_in_both(const Set& a, const Set& b) {
    for (std::uint32_t word = 0; word < a.size(); ++word) {
        if (const std::uint64_t both = a[word] & b[word]; both != 0) {
            return 64 * word + std::countr_zero(both);
        }
    }
    return EdgeColouring::most_colours;
}

}  // namespace

void EdgeColouring::start(std::uint32_t vertices, std::uint32_t colours) {
    invariant(colours <= most_colours, "a colour fits a byte");
    ColourSet all{};
    for (std::uint32_t colour = 0; colour < colours; colour += 64) {
        all[colour / 64] = ~std::uint64_t{0} >> (64 - std::min(colours - colour, 64U));
    }
    free_.assign(vertices, all);
    // Rows of a power of two would put one colour of all vertices into one set of the cache.
    stride_ = colours + 8;
    edges_.resize(std::max(edges_.size(), std::size_t{vertices} * stride_));
    colours_.clear();
}

void EdgeColouring::add(std::uint32_t left, std::uint32_t right, std::uint32_t count) {
    for (; count > 0; --count) {
        std::uint32_t found = first_in_both(free_[left], free_[right]);
        if (found == most_colours) {
            found = first_in_both(free_[left], free_[left]);
            const std::uint32_t free_on_the_right = first_in_both(free_[right], free_[right]);
            invariant(std::max(found, free_on_the_right) < most_colours,
                      "no link has more frames than slots");
            swap_along_path(right, static_cast<Colour>(found), static_cast<Colour>(free_on_the_right));
        }
        const auto colour = static_cast<Colour>(found);
        const auto edge = static_cast<std::uint32_t>(colours_.size());
        colours_.push_back(colour);
        edge_at(left, colour) = {edge, right};
        edge_at(right, colour) = {edge, left};
        toggle(left, colour);
        toggle(right, colour);
    }
}

/// Frees `taken` at the vertex, by swapping the two colours on the path that has them in turn. The path
/// enters the other side by `taken` only, so it never reaches a vertex there that lacks this colour.
void EdgeColouring::swap_along_path(std::uint32_t vertex, Colour taken, Colour free) {
    toggle(vertex, taken);
    toggle(vertex, free);
    do {
        const EdgeEnd next = edge_at(vertex, taken);
        std::swap(edge_at(vertex, taken), edge_at(vertex, free));
        colours_[next.edge] = free;
        vertex = next.other_vertex;
        std::swap(taken, free);
    } while (!is_free(vertex, taken));
    std::swap(edge_at(vertex, taken), edge_at(vertex, free));
    toggle(vertex, taken);
    toggle(vertex, free);
}

}  // namespace nowait
