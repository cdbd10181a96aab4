// Streams as files and generators state them. A Problem is made from these.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/model/names.hpp"
#include "core/model/network.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// A stream of the paper's model. Switches count from 1.
struct SlotStream {
    std::uint32_t src = 1;
    std::uint32_t dst = 1;
    Ticks period = 1;
    Ticks jitter = unbounded;

    friend bool operator==(const SlotStream&, const SlotStream&) = default;
};

/// What each stream counts under the objective `streams`. Few files say, so 1 takes no memory.
class Weights {
public:
    [[nodiscard]] std::int64_t operator[](StreamId s) const { return s < values_.size() ? values_[s] : 1; }

    void set(StreamId s, std::int64_t weight) {
        if (weight != (*this)[s]) {
            values_.resize(std::max<std::size_t>(values_.size(), s + 1), 1);
            values_[s] = weight;
        }
    }

    /// Has no stream been given another weight than 1?
    [[nodiscard]] bool empty() const { return values_.empty(); }

private:
    std::vector<std::int64_t> values_;
};

struct SlotProblem {
    NameTable names;
    std::vector<SlotStream> streams;
    Weights weights;
};

/// A problem whose streams are called s0, s1 and so on.
[[nodiscard]] SlotProblem numbered(std::vector<SlotStream> streams);

struct CopyRoute;

/// Where frames must go. Many streams can share one path.
struct Path {
    NodeId talker = 0;
    std::vector<NodeId> listeners;
    /// In travel order, as in `Routes`. Empty unless the input fixes the route.
    std::vector<LinkId> given_route;
    /// Set by `with_copies` on the paths of a redundant stream's copies.
    std::shared_ptr<const CopyRoute> copy_route;
};

/// Bounds on a frame, counted from `frame * period`. All three are included.
struct TimeBounds {
    /// On its injection.
    Ticks earliest = 0;
    Ticks latest = 0;
    /// On its arrival at every listener.
    Ticks due = unbounded;
};

/// Nothing if no bound is given. Otherwise `earliest` is 0 and `latest` is `period - 1` unless given.
/// Throws InputError, with the bare cause, if `earliest` is then above `latest`.
[[nodiscard]] std::optional<TimeBounds> time_bounds(Ticks period, std::optional<Ticks> earliest,
                                                    std::optional<Ticks> latest, std::optional<Ticks> due);

/// A stream of the timed model.
struct TimedStream {
    std::uint32_t path = 0;
    std::int64_t bytes = 1;
    Ticks period = 1;
    /// Bounds the latency.
    Ticks deadline = unbounded;
    Ticks jitter = 0;
    std::optional<TimeBounds> bounds;
    /// The frames that follow each other in every period.
    std::int32_t burst = 1;
    /// The traffic class that exports give it, from 0 to 7.
    std::optional<std::uint8_t> priority;
    /// A redundant stream is `copies` streams in a row, which `copy` numbers from 0. See copies.hpp.
    std::uint8_t copy = 0;
    std::uint8_t copies = 1;
    /// The size of its smallest frame, `bytes` being that of the largest. 0 if the input does not say.
    std::int64_t min_bytes = 0;

    [[nodiscard]] std::int64_t smallest_bytes() const { return min_bytes > 0 ? min_bytes : bytes; }
};

struct TimedProblem {
    Network network;
    NameTable names;
    std::vector<Path> paths;
    std::vector<TimedStream> streams;
    Weights weights;

    [[nodiscard]] const Path& path_of(StreamId s) const { return paths[streams[s].path]; }
};

}  // namespace nowait
