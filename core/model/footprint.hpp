#pragma once

#include <cstdint>

#include "core/model/ticks.hpp"

namespace nowait {

/// A frame holds `link` for `length` ticks, from `start` ticks after its injection.
struct Hop {
    LinkId link = 0;
    Ticks start = 0;
    Ticks length = 1;
};

/// A view of the links that one frame holds; no link occurs twice. It is either a list of hops or, in
/// the slot model, a run of consecutive links held one slot after another, which needs no storage.
class Footprint {
public:
    Footprint(const Hop* hops, std::uint32_t size) : hops_(hops), size_(size) {}
    Footprint(LinkId first, std::uint32_t size) : first_(first), size_(size) {}

    [[nodiscard]] std::uint32_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] bool is_run() const { return hops_ == nullptr; }
    [[nodiscard]] Hop operator[](std::uint32_t k) const {
        return is_run() ? Hop{first_ + k, k, 1} : hops_[k];
    }

    /// Calls `visit(first hop, number of links)` for each run: once for a run, else once per hop.
    template <typename Visit>
    void for_each_run(const Visit& visit) const {
        if (is_run()) {
            if (!empty()) {
                visit((*this)[0], size_);
            }
            return;
        }
        for (std::uint32_t k = 0; k < size_; ++k) {
            visit(hops_[k], std::uint32_t{1});
        }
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

    /// True for views of the same storage, as streams with one path and size have.
    friend bool operator==(const Footprint&, const Footprint&) = default;

private:
    const Hop* hops_ = nullptr;
    LinkId first_ = 0;
    std::uint32_t size_;
};

}  // namespace nowait
