#pragma once

#include <vector>

#include "core/text/text_file.hpp"
#include "experiments/runner/record.hpp"

namespace nowait {

/// Google Benchmark's JSON as one record per benchmark, with the fastest of its repetitions. The first
/// benchmark whose name begins with "Yardstick" is the yardstick of all others. Throws InputError.
[[nodiscard]] std::vector<Record> read_benchmark_json(const TextFile& file);

}  // namespace nowait
