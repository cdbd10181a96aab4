// Seeded instances. The same request gives the same streams on every platform.
// Each generator throws InputError if it cannot meet the request in full.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/model/streams.hpp"

namespace nowait {

/// 100% in the unit of `Request::load`.
inline constexpr std::int64_t full_load = 1'000'000;

struct Request {
    std::int64_t streams = 100;
    std::uint32_t switches = 32;
    std::uint64_t seed = 1;
    /// If empty, the generator takes powers of two that are long enough for the load.
    std::vector<Ticks> periods;
    /// The load of the fullest port in millionths. It is met to within one percentage point, and never
    /// from the other side of 100%.
    std::optional<std::int64_t> load;
    /// Trains only. By default a car has four switches.
    std::optional<std::uint32_t> cars;
    /// Planted networks only, in millionths. By default one half.
    std::optional<std::int64_t> fullness;
    /// Loaded networks only: the frame sizes in bytes. By default 64 to 1,518.
    std::optional<Range> sizes;
    /// Loaded networks, and planted rings and ladders: the copies of every stream.
    std::int64_t redundancy = 1;
};

/// Ends and periods are uniform, except as far as the load demands otherwise.
[[nodiscard]] SlotProblem generate_random(const Request& request);

/// The controller is on switch 1, in car 1, and four streams in five go to it or come from it.
[[nodiscard]] SlotProblem generate_train(const Request& request);

/// Every port of both directions has the same load, 100% by default. All periods must divide the longest.
[[nodiscard]] SlotProblem generate_tight(const Request& request);

inline constexpr std::array<std::string_view, 3> generator_names{"random", "train", "tight"};

/// `kind` is one of `generator_names`.
[[nodiscard]] SlotProblem generate(std::string_view kind, const Request& request);

/// A train in the timed model, with named cars, switches and devices. Takes neither periods nor a load.
[[nodiscard]] TimedProblem generate_timed_train(const Request& request);

}  // namespace nowait
