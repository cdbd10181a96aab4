#pragma once

#include <optional>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a link of a timed instance whose frames cannot be packed between those of a strictly periodic
/// stream, although its load fits. O(hops), plus a subset sum on each link that is nearly full.
[[nodiscard]] std::optional<BadPacking> find_bad_packing(const Instance& instance, const Budget& budget = {});

/// The same for every such link, where the function above looks at the fullest few.
[[nodiscard]] std::vector<BadPacking> find_bad_packings(const Instance& instance, const Budget& budget);

}  // namespace nowait
