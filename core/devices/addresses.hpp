// The destination address and VLAN by which switches tell the streams apart.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/devices/traffic.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

struct StreamAddress {
    /// The 48 bits of the destination MAC address, the first byte highest.
    std::uint64_t mac = 0;
    int vlan = 2;

    [[nodiscard]] bool is_group() const { return (mac >> 40U & 1U) != 0; }
    /// Such as "03:4e:57:00:00:01".
    [[nodiscard]] std::string mac_text() const;

    friend bool operator==(const StreamAddress&, const StreamAddress&) = default;
    friend bool operator<(const StreamAddress& a, const StreamAddress& b) {
        return std::pair(a.mac, a.vlan) < std::pair(b.mac, b.vlan);
    }
};

/// A locally administered group address of its own for each stream, in VLAN 2. The copies of a redundant
/// stream share its address, and their VLANs count up from its own.
[[nodiscard]] std::vector<StreamAddress> default_addresses(const Traffic& traffic);

/// The defaults, overridden by a table with the columns stream, address and optionally vlan and copy. A
/// row without a copy holds for all of a stream's copies, which must end up in different VLANs. Streams
/// without copies may share an address and VLAN only if every switch that both reach sends them the same way.
[[nodiscard]] std::vector<StreamAddress> read_addresses(const TextFile& file, const Traffic& traffic);

}  // namespace nowait
