// The topology of the timed model.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/model/names.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

inline constexpr std::int64_t gigabit = 1'000'000'000;

/// One direction of a cable, with what happens at its far end.
struct Link {
    NodeId from = 0;
    NodeId to = 0;
    std::int64_t bits_per_second = gigabit;
    Ticks propagation = 0;
    Ticks processing = 0;
    /// Set where the far end cuts through: the bytes that it needs before it forwards.
    std::optional<std::int64_t> header_bytes;
    int queues = 8;

    /// The nanoseconds that `bytes` take on the wire, rounded up.
    [[nodiscard]] Ticks wire(std::int64_t bytes) const {
        if (bytes < std::int64_t{1} << 29) {  // Nearly always, and far quicker than 128 bits.
            return (bytes * 8 * gigabit + bits_per_second - 1) / bits_per_second;
        }
        return saturate((Wide{bytes} * 8 * gigabit + bits_per_second - 1) / bits_per_second);
    }
};

/// The bytes that surround every frame on the wire.
struct Framing {
    std::int64_t preamble = 0;
    std::int64_t gap = 0;
};

class Network {
public:
    explicit Network(Framing framing = {}) : framing_(framing) {}

    /// The node of that name, which is added as an end station if it is new.
    NodeId add_node(std::string_view name);

    /// Only switches forward frames.
    void make_switch(NodeId node) { is_switch_[node] = true; }

    /// For formats that do not mark switches: every node with two or more neighbours becomes one.
    void infer_switches();

    /// Throws InputError for a duplicate or a link from a node to itself.
    void add_link(const Link& link);

    [[nodiscard]] const NameTable& nodes() const { return nodes_; }
    [[nodiscard]] const std::vector<Link>& links() const { return links_; }
    [[nodiscard]] bool is_switch(NodeId node) const { return is_switch_[node]; }
    [[nodiscard]] Framing framing() const { return framing_; }
    [[nodiscard]] std::optional<LinkId> find_link(NodeId from, NodeId to) const;

    /// "from>to".
    [[nodiscard]] std::string link_name(LinkId link) const;

    /// One link per pair of neighbours, whichever directions exist.
    [[nodiscard]] std::vector<LinkId> cables() const;

    /// Do the cables form a cycle, so that a stream may have several routes? Nearly O(links).
    [[nodiscard]] bool has_cycle() const;

private:
    Framing framing_;
    NameTable nodes_;
    std::vector<bool> is_switch_;
    std::vector<Link> links_;
    std::unordered_map<std::uint64_t, LinkId> link_by_ends_;
};

}  // namespace nowait
