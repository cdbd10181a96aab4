// From a schedule to the files that devices and simulators load, for the command and the library alike.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/devices/gate_lists.hpp"
#include "core/devices/taprio.hpp"
#include "core/devices/yang.hpp"
#include "core/text/table.hpp"

namespace nowait {

inline constexpr std::array<std::string_view, 5> export_formats{"tsnkit", "yang-xml", "yang-json", "taprio",
                                                                "inet"};

struct ExportOption {
    std::string_view name;
    /// What help calls its value. Empty for a flag.
    std::string_view value_name;
    std::string_view help;
    /// The values that it takes, if they are names.
    std::span<const std::string_view> (*choices)() = nullptr;
};

[[nodiscard]] std::span<const ExportOption> export_options();

/// The options that are given, by their names. A flag has no text.
using ExportArguments = std::map<std::string, std::string, std::less<>>;

/// What a format and its options ask for.
struct ExportRequest {
    std::string format;
    TrafficOptions traffic;
    /// All but the slack, whose default depends on the problem.
    GateOptions gates;
    std::optional<Ticks> slack;
    TaprioOptions taprio;
    Ticks base_time = 0;
    bool edit_config = false;
    /// The schedule may leave streams out.
    bool is_partial = false;
    YangRevision yang_revision = YangRevision::of_2023;
    /// The paths of the user's tables, or empty.
    std::string interfaces;
    std::string addresses;
    Charset charset = default_charset();
};

/// Throws InputError for a bad value, and for an option that the format cannot honour.
[[nodiscard]] ExportRequest export_request(std::string_view format, const ExportArguments& arguments);

struct Exported {
    std::vector<Document> documents;
    /// What may go wrong on the devices.
    std::vector<std::string> warnings;
    /// The links that leave the least to other traffic.
    Table shares;
};

/// The problem must be timed and the schedule valid. Streams without rows are left out. `warn` hears of the
/// user's tables. Throws InputError if the format or a device cannot hold the schedule.
[[nodiscard]] Exported export_schedule(const Problem& problem, const Schedule& schedule,
                                       const ExportRequest& request, const Warn& warn);

}  // namespace nowait
