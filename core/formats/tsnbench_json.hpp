// The topology and stream files of the TSNBench scenarios (Schweissguth et al., WFCS 2023).
#pragma once

#include "core/model/instance.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

[[nodiscard]] Network read_tsnbench_topology(const TextFile& file);

[[nodiscard]] Instance read_tsnbench_streams(const TextFile& file, Network network, const Rules& rules = {});

}  // namespace nowait
