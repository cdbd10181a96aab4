#include "core/devices/addresses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "core/model/error.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

constexpr std::uint64_t first_default = 0x03'4e'57'00'00'01;

enum Column { stream, address, vlan };

/// Six pairs of hexadecimal digits, with colons or hyphens between them.
std::optional<std::uint64_t> parse_mac(std::string_view text) {
    if (text.size() != 17) {
        return std::nullopt;
    }
    std::uint64_t mac = 0;
    for (std::size_t at = 0; at < text.size(); at += 3) {
        std::uint8_t byte = 0;
        const char* end = text.data() + at + 2;
        if (std::from_chars(text.data() + at, end, byte, 16).ptr != end ||
            (at + 2 < text.size() && *end != ':' && *end != '-')) {
            return std::nullopt;
        }
        mac = mac << 8U | byte;
    }
    return mac;
}

std::uint64_t read_mac(const CsvReader& csv, std::size_t listeners) {
    constexpr std::uint64_t broadcast = 0xff'ff'ff'ff'ff'ff;
    constexpr std::uint64_t link_local_block = 0x01'80'c2'00'00'00;
    const std::string shown = quote(csv.text(address));
    const std::optional<std::uint64_t> mac = parse_mac(csv.text(address));
    if (!mac) {
        csv.fail(address, fmt::format("{} is no MAC address such as 03:4e:57:00:00:01", shown));
    }
    if (*mac == 0 || *mac == broadcast || *mac >> 4U == link_local_block >> 4U) {
        csv.fail(address, fmt::format("{} is reserved, and no switch forwards it by a static entry", shown));
    }
    if (listeners > 1 && !StreamAddress{*mac}.is_group()) {
        csv.fail(address, fmt::format("{} is the address of one station, and the stream has {} listeners; a "
                                      "group address has an odd first byte",
                                      shown, listeners));
    }
    return *mac;
}

/// A switch has one entry per address and VLAN, so streams that share them must agree on it.
void check_shared_addresses(const TextFile& file, const Traffic& traffic,
                            const std::vector<StreamAddress>& addresses,
                            const std::vector<std::size_t>& lines) {
    std::map<std::pair<StreamAddress, NodeId>, std::pair<StreamId, Crossing>> entries;
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (const Crossing& crossing : traffic.crossings(s)) {
            const auto& [first, other] =
                entries.try_emplace({addresses[s], crossing.node}, s, crossing).first->second;
            if (other.out != crossing.out || other.is_listener != crossing.is_listener) {
                throw InputError(
                    fmt::format("{}:{}: streams {} and {} share the address {} in VLAN {}, but part ways at "
                                "switch {}; give "
                                "one of them another address or VLAN",
                                printable(file.name), lines[s], quote(traffic.name(first)),
                                quote(traffic.name(s)), addresses[s].mac_text(), addresses[s].vlan,
                                quote(traffic.network().nodes()[crossing.node])));
            }
        }
    }
}

}  // namespace

std::string StreamAddress::mac_text() const {
    std::string text;
    for (int shift = 40; shift >= 0; shift -= 8) {
        text += fmt::format("{:02x}{}", mac >> shift & 0xffU, shift > 0 ? ":" : "");
    }
    return text;
}

std::vector<StreamAddress> default_addresses(const Traffic& traffic) {
    std::vector<StreamAddress> addresses(traffic.size());
    for (StreamId s = 0; s < traffic.size(); ++s) {
        addresses[s].mac = first_default + s;
    }
    return addresses;
}

std::vector<StreamAddress> read_addresses(const TextFile& file, const Traffic& traffic) {
    CsvReader csv(file, {"stream", "address"}, {"vlan"});
    std::vector<StreamAddress> addresses(traffic.size());
    std::vector<std::size_t> lines(traffic.size());
    std::set<std::uint64_t> taken;
    while (csv.next()) {
        const std::optional<StreamId> s = csv.look_up(csv.name(stream), traffic.problem().names());
        if (!s) {
            csv.fail(stream, fmt::format("there is no stream {}", quote(csv.text(stream))));
        }
        if (lines[*s] != 0) {
            csv.fail(stream,
                     fmt::format("line {} has stream {} already", lines[*s], quote(csv.text(stream))));
        }
        lines[*s] = csv.line();
        if (!csv.text(address).empty()) {
            addresses[*s].mac = read_mac(csv, traffic.listeners(*s).size());
            taken.insert(addresses[*s].mac);
        }
        const std::int64_t number = csv.optional_number(vlan, Quantity::count, 1, 4094).value_or(2);
        if (number == 1) {
            csv.fail(vlan, "VLAN 1 carries the untagged traffic; choose one from 2 to 4094");
        }
        addresses[*s].vlan = static_cast<int>(number);
    }
    std::uint64_t spare = first_default + traffic.size();
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (std::uint64_t mac = first_default + s; addresses[s].mac == 0; mac = spare++) {
            if (!taken.contains(mac)) {
                addresses[s].mac = mac;
                break;
            }
        }
    }
    check_shared_addresses(file, traffic, addresses, lines);
    return addresses;
}

}  // namespace nowait
