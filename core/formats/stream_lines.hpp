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

/// Has one stream as long a period as all the others together, as a row of totals would?
template <typename Stream>
[[nodiscard]] bool has_sum_of_periods(const std::vector<Stream>& streams) {
    Wide sum = 0;
    Ticks longest = 0;
    for (const Stream& stream : streams) {
        sum += stream.period;
        longest = std::max(longest, stream.period);
    }
    return sum == 2 * Wide{longest};
}

/// Builds the instance of a table that has been read to its end. If that fails, the error names `lines[s]`
/// for the stream s to blame.
template <typename Streams>
[[nodiscard]] Instance instance_from_rows(Streams streams, const Rules& rules, const CsvReader& csv,
                                          const std::vector<std::uint32_t>& lines) {
    csv.warn_of_total_rows(streams.names, has_sum_of_periods(streams.streams));
    try {
        if constexpr (std::is_same_v<Streams, TimedProblem>) {
            return compile_stated(std::move(streams), rules);
        } else {
            return Instance({std::move(streams), rules});
        }
    } catch (const StreamError& error) {
        throw InputError(fmt::format("{}: {}", csv.place_of(lines[error.stream()]), error.what()));
    }
}

}  // namespace nowait
