// Slot instances: stream,src,dst,period and an optional jitter.
#pragma once

#include "core/model/instance.hpp"
#include "core/text/output_file.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

[[nodiscard]] Instance read_slot_instance(const TextFile& file, const Rules& rules = {});

/// Writes the jitter column only if some stream has a bound.
void write_slot_instance(OutputFile& out, const Problem& problem);

}  // namespace nowait
