#pragma once

#include <map>
#include <optional>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"
#include "core/model/scope.hpp"
#include "core/verify/copies.hpp"
#include "core/verify/route_bounds.hpp"

namespace nowait {

/// What is true of each stream in every schedule within a scope. A certificate is checked against these
/// facts alone, and so holds for that scope.
class Premises {
public:
    /// The budget must outlive this object.
    Premises(const Problem& problem, const Scope& scope, const Budget& budget);
    Premises(const Premises&) = delete;
    Premises& operator=(const Premises&) = delete;

    /// Without its kept streams unless the scope rests on them.
    [[nodiscard]] const Problem& problem() const { return usual_.problem(); }
    /// The problem on its usual routes.
    [[nodiscard]] const Instance& usual() const { return usual_; }

    /// Does the scope leave the stream a choice of routes?
    [[nodiscard]] bool is_open(StreamId s) const { return bounds_ && problem().has_open_route(s); }

    /// Each of the stream's frames holds the link for at least this long; 0 if it need not cross it.
    [[nodiscard]] Ticks time_on(StreamId s, LinkId link);

    /// The same with its start, which must not depend on the route. Of length 0 otherwise.
    [[nodiscard]] Hop hop_on(StreamId s, LinkId link);

    [[nodiscard]] Ticks least_latency(StreamId s);

    /// All values that `time - frame * period` may have, if the rules confine it.
    [[nodiscard]] std::optional<Range> window(StreamId s);

    /// When frame 0 may start on a link that the stream must cross. Nothing if the rules do not confine that.
    [[nodiscard]] std::optional<Range> starts_on(StreamId s, LinkId link);

    /// See `RouteBounds::least_weighted_time`. The first copy with an open route has that of all such copies.
    [[nodiscard]] Ticks least_weighted_time(StreamId s, std::span<const std::int64_t> weights);

    /// Are its route and that of another copy both fixed, with a cable in common that they must not have?
    [[nodiscard]] bool meets_a_copy(StreamId s);

    /// For a timed problem, and for a stream with an open route.
    [[nodiscard]] CableTable& cables();
    [[nodiscard]] const RouteBounds& bounds_of(StreamId s);

private:
    /// Is the time for which it holds a link the same on all ways there?
    [[nodiscard]] bool has_one_size(StreamId s) const;
    /// For a link on the stream's usual route.
    bool must_cross(StreamId s, LinkId link);

    Instance usual_;
    std::optional<RouteBounds> bounds_;
    std::optional<CableTable> cables_;
    std::optional<StreamId> selected_;
    std::map<LinkId, bool> is_bridge_;
};

/// The values of `time - frame * period` that the definition allows a stream with this latency. Nothing if
/// it allows all. The deadline is not part of it.
[[nodiscard]] std::optional<Range> allowed_offsets(const Problem& problem, StreamId s, Ticks latency);

}  // namespace nowait
