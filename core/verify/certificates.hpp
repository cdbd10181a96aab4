#pragma once

#include <optional>
#include <string>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/problem.hpp"

namespace nowait {

class Premises;

struct CertificateCheck {
    enum class Result { confirmed, wrong, uncheckable };

    Result result = Result::confirmed;
    /// Why it was not confirmed.
    std::string reason;
};

/// Recomputes a certificate's claim, for all of its scope, from the problem. Its streams and links must
/// exist there. Whether that scope answers the problem is for `Scope::answers` to say.
[[nodiscard]] CertificateCheck check_certificate(const Problem& problem, const Infeasible& refutation,
                                                 const Budget& budget = {});

/// The same under premises that are at hand, which many certificates can share. Not for kind `sat`.
[[nodiscard]] CertificateCheck check_certificate(Premises& premises, const Certificate& certificate);

/// The widest scope for which the certificate is confirmed, if there is any.
[[nodiscard]] std::optional<Scope> widest_scope(const Problem& problem, const Certificate& certificate,
                                                const Budget& budget = {});

/// The claim that these weights make on any routes, whether it holds or not. `kept` is as in a scope.
[[nodiscard]] OverloadedCut weigh_links(const Problem& problem, std::vector<OverloadedCut::Weight> weights,
                                        bool kept, const Budget& budget);

}  // namespace nowait
