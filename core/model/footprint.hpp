#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/model/ticks.hpp"

namespace nowait {

/// A frame holds `link` for `length` ticks, from `start` ticks after its injection.
struct Hop {
    LinkId link = 0;
    Ticks start = 0;
    Ticks length = 1;
};

/// A view of the links that one frame holds; no link occurs twice.
///
/// Its links count from `first_link`, so that all paths along a chain can share one table of hops. Its hops
/// come in runs of `run_length`: consecutive links, each held for as long as the last and one tick later.
/// A path along a chain is a single run, which lets a loop take it in one step.
class Footprint {
public:
    explicit Footprint(std::span<const Hop> hops, LinkId first_link = 0, std::uint32_t run_length = 1)
        : hops_(hops.data()),
          size_(static_cast<std::uint32_t>(hops.size())),
          first_link_(first_link),
          run_length_(run_length) {}

    [[nodiscard]] std::uint32_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] Hop operator[](std::uint32_t k) const {
        return {first_link_ + hops_[k].link, hops_[k].start, hops_[k].length};
    }

    /// Calls `visit(first hop, number of links)` for each run.
    template <typename Visit>
    void for_each_run(const Visit& visit) const {
        for (std::uint32_t k = 0; k < size_; k += run_length_) {
            visit((*this)[k], run_length_);
        }
    }

    /// The longest time for which it holds a link. O(runs).
    [[nodiscard]] Ticks longest_hop() const {
        Ticks longest = 0;
        for_each_run([&](const Hop& hop, std::uint32_t) { longest = std::max(longest, hop.length); });
        return longest;
    }

    /// Its hop on that link, of length 0 if it has none. O(runs).
    [[nodiscard]] Hop hop_on(LinkId link) const {
        Hop found{link, 0, 0};
        for_each_run([&](const Hop& hop, std::uint32_t links) {
            if (hop.link <= link && link - hop.link < links) {
                found = {link, hop.start + (link - hop.link), hop.length};
            }
        });
        return found;
    }

    struct Iterator {
        const Footprint* footprint;
        std::uint32_t k;

        Hop operator*() const { return (*footprint)[k]; }
        Iterator& operator++() {
            ++k;
            return *this;
        }
        friend bool operator==(const Iterator&, const Iterator&) = default;
    };

    [[nodiscard]] Iterator begin() const { return {this, 0}; }
    [[nodiscard]] Iterator end() const { return {this, size_}; }

    /// True for views of the same storage, as streams with one route and size have.
    friend bool operator==(const Footprint&, const Footprint&) = default;

private:
    const Hop* hops_;
    std::uint32_t size_;
    LinkId first_link_;
    std::uint32_t run_length_;
};

}  // namespace nowait
