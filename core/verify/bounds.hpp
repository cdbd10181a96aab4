// The checker of bounds on objectives. It uses no solver's code.
#pragma once

#include "core/model/bound.hpp"
#include "core/model/objective.hpp"
#include "core/verify/certificates.hpp"

namespace nowait {

/// Recomputes the bound's claim, for all of its scope, from the problem that `usual` has on its usual routes.
/// Whether that scope answers the problem is for `Scope::answers` to say.
[[nodiscard]] CertificateCheck check_bound(const Instance& usual, const Objective& objective,
                                           const Bound& bound, const Budget& budget = {});

/// `check_certificate` for either kind of argument.
[[nodiscard]] CertificateCheck check_refutation(const Problem& problem, const Refutation& refutation,
                                                const Budget& budget = {});

}  // namespace nowait
