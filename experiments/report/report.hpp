#pragma once

#include <string>

#include "experiments/analysis/findings.hpp"

namespace nowait {

/// One page that needs no other file and no network.
[[nodiscard]] std::string report_html(const Findings& findings);

/// A row per record and a column per field.
[[nodiscard]] std::string records_csv(std::span<const Record> records);

}  // namespace nowait
