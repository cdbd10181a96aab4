// The topology of the timed model.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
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
    /// The longest gate control list that its egress port can hold, if the topology says.
    std::optional<std::int64_t> max_gate_entries;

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
    /// The bytes of preamble and gap that a format's sizes have in them already.
    std::int64_t counted_in_sizes = 0;
};

inline constexpr Framing ethernet_framing{.preamble = 8, .gap = 12};
/// With the VLAN tag and the checksum.
inline constexpr std::int64_t ethernet_smallest_frame = 64;
inline constexpr std::int64_t ethernet_largest_frame = 1522;

class Network {
public:
    explicit Network(Framing framing = {}) : framing_(framing) {}

    /// The node of that name, which is added as an end station if it is new.
    NodeId add_node(std::string_view name);

    /// Only switches forward frames.
    void set_switch(NodeId node, bool is_switch) { is_switch_[node] = is_switch; }

    /// For formats that do not mark switches: every node with two or more neighbours becomes one.
    void infer_switches();

    /// For a reader to say that nothing but that inference tells its switches from its stations.
    void note_switches_are_guessed() { are_switches_guessed_ = true; }
    [[nodiscard]] bool are_switches_guessed() const { return are_switches_guessed_; }

    /// The name of the node's device profile, as the topology spells it. Empty if it names none.
    [[nodiscard]] std::string_view device(NodeId node) const;
    /// Only an export knows the profiles, so it needs the file and line that first named one for its errors.
    void set_device(NodeId node, std::string_view name, std::string_view place) {
        devices_.try_emplace(node, name, place);
    }
    [[nodiscard]] const std::string& place_of_device(NodeId node) const { return devices_.at(node).second; }

    /// Two nodes may be joined by several links. Throws InputError past the limit.
    LinkId add_link(const Link& link, std::string_view label = "");

    [[nodiscard]] const NameTable& nodes() const { return nodes_; }
    [[nodiscard]] const std::vector<Link>& links() const { return links_; }
    [[nodiscard]] bool is_switch(NodeId node) const { return is_switch_[node]; }
    [[nodiscard]] Framing framing() const { return framing_; }

    /// The links from one node to another, in the order of the topology, and the first of them.
    [[nodiscard]] std::span<const LinkId> links_between(NodeId from, NodeId to) const;
    [[nodiscard]] std::optional<LinkId> find_link(NodeId from, NodeId to) const;

    /// The other direction of the link's cable. The k-th link from a to b and the k-th from b to a are one
    /// cable.
    [[nodiscard]] std::optional<LinkId> link_back(LinkId link) const;

    /// What the file calls the link, for formats that tell parallel links apart that way.
    [[nodiscard]] std::string_view label(LinkId link) const { return labels_[label_of_link_[link]]; }

    /// "from>to", followed by `parallel_suffix`.
    [[nodiscard]] std::string link_name(LinkId link) const;

    /// "#2" for the second link between its two nodes and so on; empty for the first.
    [[nodiscard]] std::string parallel_suffix(LinkId link) const;

    /// One link per pair of neighbours, whichever directions exist.
    [[nodiscard]] std::vector<LinkId> cables() const;

    /// Do the cables form a cycle, as parallel links do, so that a stream may have several routes? Nearly
    /// O(links).
    [[nodiscard]] bool has_cycle() const;

private:
    Framing framing_;
    NameTable nodes_;
    std::vector<bool> is_switch_;
    bool are_switches_guessed_ = false;
    /// Each name with its place.
    std::unordered_map<NodeId, std::pair<std::string, std::string>> devices_;
    std::vector<Link> links_;
    NameTable labels_;
    std::vector<std::uint32_t> label_of_link_;
    std::unordered_map<std::uint64_t, std::vector<LinkId>> links_by_ends_;
};

/// What every reader says of a link from this node to itself.
[[nodiscard]] std::string self_loop_warning(std::string_view node);

}  // namespace nowait
