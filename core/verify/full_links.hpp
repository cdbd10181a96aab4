#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/verify/stream_facts.hpp"

namespace nowait {

/// Frames that take all of a link's time and never overlap leave no gap. So some frame holds it at any
/// instant.
class FullLinks {
public:
    /// Only `streams` count towards a link's load. All three must outlive this object.
    FullLinks(FactTable& facts, std::span<const StreamId> streams, const Budget& budget)
        : facts_(facts), streams_(streams), budget_(budget) {}

    /// Is one of these statements about injection times true, because they have all the ways in which some
    /// full link can be held at one instant? That instant is one at which the first statement's latest
    /// injection begins to hold the link.
    [[nodiscard]] bool must_hold_one(std::vector<Meaning> times, std::optional<Ticks> cycle);

private:
    struct User {
        StreamId stream = 0;
        Hop hop;
    };

    /// After how long the link's use repeats. Nothing unless it is full.
    [[nodiscard]] std::optional<Ticks> cycle_if_full(std::span<const User> users, std::optional<Ticks> cycle);
    /// `times` is sorted by stream.
    [[nodiscard]] bool has_all_ways(std::span<const Meaning> times, const User& user, Ticks instant,
                                    std::optional<Ticks> cycle);

    FactTable& facts_;
    std::span<const StreamId> streams_;
    const Budget& budget_;
    /// Empty until it is needed.
    std::map<LinkId, std::vector<User>> users_;
};

}  // namespace nowait
