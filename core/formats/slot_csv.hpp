// Slot instances: stream,src,dst,period and an optional jitter.
#pragma once

#include "core/model/instance.hpp"
#include "core/text/csv.hpp"
#include "core/text/output_file.hpp"

namespace nowait {

[[nodiscard]] Instance read_slot_instance(const TextFile& file, const Rules& rules = {});

[[nodiscard]] bool has_slot_header(const TextFile& file);
/// Throws InputError unless the header can be read.
[[nodiscard]] TableForm slot_form(const TextFile& file);

/// Writes the jitter column only if some stream has a bound.
void write_slot_instance(OutputFile& out, const Problem& problem);

}  // namespace nowait
