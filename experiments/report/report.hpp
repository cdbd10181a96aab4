#pragma once

#include <string>

#include "experiments/analysis/findings.hpp"

namespace nowait {

/// One page that needs no other file and no network.
[[nodiscard]] std::string report_html(const Findings& findings);

}  // namespace nowait
