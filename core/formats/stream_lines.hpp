#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <vector>

#include "core/model/error.hpp"
#include "core/model/instance.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// Builds the instance of a CSV file. If that fails, the error names `lines[s]` for the stream s to blame.
template <typename Streams>
[[nodiscard]] Instance instance_from_rows(Streams streams, const Rules& rules, const TextFile& file,
                                          const std::vector<std::uint32_t>& lines) {
    try {
        return Instance({std::move(streams), rules});
    } catch (const StreamError& error) {
        throw InputError(fmt::format("{}:{}: {}", file.name, lines[error.stream()], error.what()));
    }
}

}  // namespace nowait
