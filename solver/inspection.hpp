// How much is left: each stream's latency against its bounds, and each link's load and idle time.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"
#include "core/text/json.hpp"

namespace nowait {

struct StreamFigures {
    /// In the slot model, the number of its ports.
    Ticks latency = 0;
    /// How much later its frames could arrive, by its deadline and the time at which they are due. Negative
    /// if they are late, and nothing if it has no such bound.
    std::optional<Ticks> spare;
    /// The least value of `time - frame * period`, and the jitter. Nothing for a stream without rows.
    std::optional<Ticks> offset;
    std::optional<Ticks> jitter;
};

struct LinkFigures {
    LinkId link = 0;
    StreamId streams = 0;
    /// The ticks for which it is held in one hyperperiod. Saturated.
    Ticks demand = 0;
    /// As `link_margins` gives it. Nothing without a valid schedule.
    std::optional<Ticks> margin;
};

struct Inspection {
    /// The problem on the routes that the streams' figures are for.
    Instance routed;
    std::vector<StreamFigures> streams;
    /// In the order of the topology. The slot model has one for each port between two switches.
    std::vector<LinkFigures> links;
};

/// Without a schedule: each stream on the fastest route that the rules allow it, and the loads on the usual
/// routes, which `usual` has.
[[nodiscard]] Inspection inspect(const Instance& usual);

/// With a schedule, whose routes must be trees from each talker to its listeners. A stream without rows loads
/// no link. Only a schedule in which the verifier found no fault, or none but missing streams, has margins.
[[nodiscard]] Inspection inspect(const Instance& usual, const Schedule& schedule, bool is_valid);

/// One column of a table. Its cells are texts, whole numbers or reals, or null where there is no value.
struct InspectedColumn {
    std::string_view name;
    Json::Array cells;
};
using InspectedTable = std::vector<InspectedColumn>;

/// stream, copy if there are any, route, period, latency, deadline, spare, offset, jitter and jitter_bound,
/// in ticks.
[[nodiscard]] InspectedTable stream_table(const Inspection& inspection);

/// link, streams, load, which is 1 on a full link, and margin.
[[nodiscard]] InspectedTable link_table(const Inspection& inspection);

/// With a header, and a blank cell for null.
[[nodiscard]] std::string table_csv(const InspectedTable& table);

/// An object per row.
[[nodiscard]] Json table_json(InspectedTable table);

}  // namespace nowait
