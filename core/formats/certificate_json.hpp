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

/// Throws InputError for an unknown name.
[[nodiscard]] std::vector<StreamId> read_streams(const JsonView& names, const Problem& problem);

/// Finds links by their names, which it makes only as far as they are needed, and once.
class LinkReader {
public:
    /// The problem must outlive this object.
    explicit LinkReader(const Problem& problem) : problem_(problem) {}

    /// Throws InputError for an unknown name.
    [[nodiscard]] LinkId read(const JsonView& name);

private:
    const Problem& problem_;
    NameTable names_;
    std::vector<LinkId> link_of_name_;
    LinkId named_links_ = 0;
};

[[nodiscard]] std::string_view certificate_kind(const Certificate& certificate);

[[nodiscard]] Json scope_json(const Scope& scope);
[[nodiscard]] Scope read_scope(const JsonView& json);

/// The kind, the figures and the scope, which is all that a verifier needs.
[[nodiscard]] Json claim_json(const Problem& problem, const Infeasible& refutation);
[[nodiscard]] Certificate read_claim(const JsonView& json, const Problem& problem);

/// The claim with its explanation. `usual` is the problem on its usual routes.
[[nodiscard]] Json certificate_json(const Instance& usual, const Infeasible& refutation);

struct StatedCertificate {
    Certificate certificate;
    /// Files of format 1 state none.
    std::optional<Scope> scope;
};

/// Reads what `certificate_json` wrote, alone or as the member "certificate" of an answer.
[[nodiscard]] StatedCertificate read_certificate(const TextFile& file, const Problem& problem);

}  // namespace nowait
