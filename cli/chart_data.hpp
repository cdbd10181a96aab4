// What the chart page shows of gate lists and certificates, whose folders core/pictures does not see.
#pragma once

#include <vector>

#include "core/devices/gate_lists.hpp"
#include "core/model/certificate.hpp"
#include "core/pictures/gantt_page.hpp"
#include "solver/diagnosis.hpp"

namespace nowait::cli {

/// The schedule is valid, and `instance` is timed and on its routes. Throws InputError if there are no gate
/// lists, as for a port with too few queues, or if they are too long for a page.
[[nodiscard]] std::vector<PortGates> gates_to_draw(const Instance& instance, const Schedule& schedule,
                                                   const GateOptions& options);

/// The streams and links that the certificate and the other causes name. Where a lone certificate names no
/// link, they are those on which its streams meet, or the route of a single stream. The verdict is left to
/// the caller.
[[nodiscard]] Blame blame_of(const Instance& usual, const Infeasible& refutation, const Diagnosis& diagnosis);

}  // namespace nowait::cli
