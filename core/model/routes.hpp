#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// A choice of routes for some or all streams. A route is a tree of links from the talker, each link after
/// the one that feeds it. Streams with the same talker and listeners may share one.
class Routes {
public:
    using Id = std::uint32_t;
    /// The empty route of a stream for which none was chosen.
    static constexpr Id none = 0;

    /// `links` must not lie in this object.
    Id add(std::span<const LinkId> links) {
        links_.insert(links_.end(), links.begin(), links.end());
        ends_.push_back(links_.size());
        return static_cast<Id>(ends_.size() - 2);
    }

    void assign(StreamId s, Id route) {
        if (s >= of_stream_.size()) {
            of_stream_.resize(s + 1, none);
        }
        of_stream_[s] = route;
    }

    void set(StreamId s, std::span<const LinkId> links) { assign(s, add(links)); }

    [[nodiscard]] Id id_of(StreamId s) const { return s < of_stream_.size() ? of_stream_[s] : none; }

    [[nodiscard]] std::span<const LinkId> operator[](StreamId s) const {
        const Id route = id_of(s);
        return {links_.data() + ends_[route], ends_[route + 1] - ends_[route]};
    }

    [[nodiscard]] bool empty() const { return of_stream_.empty(); }
    /// One more than the largest id.
    [[nodiscard]] std::size_t id_count() const { return ends_.size() - 1; }
    [[nodiscard]] std::size_t stored_links() const { return links_.size(); }

private:
    std::vector<LinkId> links_;
    std::vector<std::size_t> ends_{0, 0};
    std::vector<Id> of_stream_;
};

}  // namespace nowait
