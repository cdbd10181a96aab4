// Certificates as JSON.
#pragma once

#include <string>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"
#include "core/text/json.hpp"

namespace nowait {

/// The streams' names as an array.
[[nodiscard]] Json names_of(const Instance& instance, const std::vector<StreamId>& streams);

[[nodiscard]] std::string_view certificate_kind(const Certificate& certificate);

[[nodiscard]] Json certificate_json(const Instance& instance, const Certificate& certificate);

/// Reads what `certificate_json` wrote, alone or as the member "certificate" of an answer.
[[nodiscard]] Certificate read_certificate(const TextFile& file, const Instance& instance);

}  // namespace nowait
