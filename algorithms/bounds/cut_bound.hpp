#pragma once

#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

using LinkWeights = std::vector<OverloadedCut::Weight>;

/// Weights under which the links are likely to be overloaded on any routes, the simplest first. None if the
/// loads fit once streams may be split over several routes. They are guesses, which the verifier must add up.
///
/// The weights are the duals of the linear program that minimises the peak load. It starts with the
/// instance's routes as its columns, and each round adds every stream's lightest route under the duals.
[[nodiscard]] std::vector<LinkWeights> propose_link_weights(const Instance& instance, const Budget& budget);

}  // namespace nowait
