#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

/// The stretches of a chain that no stream joins, which can be scheduled apart. The two directions are
/// always in different sections.
struct Sections {
    /// Per section, its distinct periods from the longest down. Each is a multiple of the next.
    std::vector<std::vector<Ticks>> periods;
    /// Per port, its section.
    std::vector<std::uint32_t> of_link;
};

/// Cuts a slot instance into sections, or says why the theorem does not cover it: the periods of a section
/// are not harmonic, or a jitter bound binds. O(streams + switches).
[[nodiscard]] std::variant<Sections, Unsupported> find_sections(const Instance& instance);

}  // namespace nowait
