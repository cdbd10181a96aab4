// Branch and bound over the orders of a few streams' frames. Its effort does not depend on how fine time is,
// as that of SAT does, and its refutations can be checked, as those of Z3 cannot.
#pragma once

#include <span>
#include <variant>
#include <vector>

#include "core/model/bound.hpp"
#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// The proof would be too large, or the times are.
struct TooManyCases {};

/// Times for the first frames of `streams`, in their order and on the instance's routes, or a proof that
/// there are none. Strictly periodic streams never collide at those times. Of a stream that may jitter, and
/// of a kept one with several rows, the later frames are not looked at.
///
/// Streams that are linked by no chain of shared links are solved apart. There may be at most
/// `CaseProof::most_streams` in all.
[[nodiscard]] std::variant<std::vector<Ticks>, CaseProof, TooManyCases> search_cases(
    const Instance& instance, std::span<const StreamId> streams, const Budget& budget);

}  // namespace nowait
