// Timed networks that are filled round a schedule, so that they are known to have one.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "core/model/schedule.hpp"
#include "generators/generators.hpp"

namespace nowait {

/// A ladder is a train with two backbones, joined in every car. A star's switches all hang on the first.
inline constexpr std::array<std::string_view, 4> planted_shapes{"ring", "ladder", "grid", "star"};

[[nodiscard]] inline bool is_planted_shape(std::string_view name) {
    return std::ranges::find(planted_shapes, name) != planted_shapes.end();
}

/// The sizes that a generator of this name has unless others are asked for.
[[nodiscard]] inline Request default_request(std::string_view name) {
    return is_planted_shape(name) ? Request{.streams = 400, .switches = 16} : Request{};
}

struct Planted {
    TimedProblem problem;
    /// The problem gives no routes, so these are as hidden as the times.
    Schedule schedule;
};

/// Draws strictly periodic streams, and keeps each one that finds a free offset on one of three random
/// routes. The network is **full** once 3,000 draws in a row have found none.
///
/// Trial runs choose the periods so that `request.streams` streams are `request.fullness` of what fills
/// the network. Below 100% there are exactly that many. At 100% it goes on until the network is full, which
/// gives about that many. Takes no periods, load or cars. Only a ring and a ladder take a redundancy, of 2.
/// Throws InputError if it cannot meet the request.
[[nodiscard]] Planted generate_planted(std::string_view shape, const Request& request);

}  // namespace nowait
