#pragma once

#include <optional>
#include <string>

#include "core/model/bound.hpp"
#include "core/verify/premises.hpp"

namespace nowait {

/// Why the cases do not refute their streams under these premises; nothing if they do.
///
/// For each two streams it keeps how far apart their first injections can lie. Two rules narrow that: a
/// distance is at most the sum of those over a third stream, and it cannot end at a value at which the two
/// collide. Each case that is not split must leave some pair no distance.
[[nodiscard]] std::optional<std::string> objection_to_cases(Premises& premises, const CaseProof& cases,
                                                            const Budget& budget);

}  // namespace nowait
