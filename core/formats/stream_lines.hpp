#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <vector>

#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// Gives the last of the problem's streams the weight in the current row, if there is one.
template <typename Streams>
void read_weight(const CsvReader& csv, std::size_t column, Streams& problem) {
    if (const auto weight = csv.optional_number(column, Quantity::count, 1, limits::stream_weight)) {
        problem.weights.set(static_cast<StreamId>(problem.streams.size() - 1), *weight);
    }
}

/// Builds the instance of a CSV file. If that fails, the error names `lines[s]` for the stream s to blame.
template <typename Streams>
[[nodiscard]] Instance instance_from_rows(Streams streams, const Rules& rules, const TextFile& file,
                                          const std::vector<std::uint32_t>& lines) {
    try {
        if constexpr (std::is_same_v<Streams, TimedProblem>) {
            return compile_stated(std::move(streams), rules);
        } else {
            return Instance({std::move(streams), rules});
        }
    } catch (const StreamError& error) {
        throw InputError(fmt::format("{}:{}: {}", file.name, lines[error.stream()], error.what()));
    }
}

}  // namespace nowait
