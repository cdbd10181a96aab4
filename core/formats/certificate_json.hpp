// Certificates and their scopes as JSON.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"
#include "core/text/json.hpp"

namespace nowait {

/// The streams' names as an array.
[[nodiscard]] Json names_of(const Problem& problem, const std::vector<StreamId>& streams);

[[nodiscard]] std::string_view certificate_kind(const Certificate& certificate);

[[nodiscard]] Json scope_json(const Scope& scope);
[[nodiscard]] Scope read_scope(const JsonView& json);

/// `usual` is the problem on its usual routes.
[[nodiscard]] Json certificate_json(const Instance& usual, const Infeasible& refutation);

struct StatedCertificate {
    Certificate certificate;
    /// Files of format 1 state none.
    std::optional<Scope> scope;
};

/// Reads what `certificate_json` wrote, alone or as the member "certificate" of an answer.
[[nodiscard]] StatedCertificate read_certificate(const TextFile& file, const Problem& problem);

}  // namespace nowait
