#pragma once

#include <string>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct CertificateCheck {
    enum class Result { confirmed, wrong, uncheckable };

    Result result = Result::confirmed;
    /// Why it was not confirmed.
    std::string reason;
};

/// Recomputes a certificate's claim from the instance. Its streams and links must exist there.
[[nodiscard]] CertificateCheck check_certificate(const Instance& instance, const Certificate& certificate);

}  // namespace nowait
