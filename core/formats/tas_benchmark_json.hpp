// The instances of TAS_Benchmark (uni-tue-kn), each a network and its streams in one file.
#pragma once

#include "core/model/instance.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// Looks only at the names of members, so that a damaged file is recognised and then refused with its cause.
[[nodiscard]] bool is_tas_benchmark(const TextFile& file);

[[nodiscard]] Instance read_tas_benchmark(const TextFile& file, const Rules& rules = {});

}  // namespace nowait
