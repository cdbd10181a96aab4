#include "core/devices/addresses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "core/formats/column_words.hpp"
#include "core/model/error.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

constexpr std::uint64_t first_default = 0x03'4e'57'00'00'01;

constexpr int last_vlan = 4094;

enum Column { stream, address, vlan, copy };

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
void check_shared_addresses(const CsvReader& csv, const Traffic& traffic,
                            const std::vector<StreamAddress>& addresses,
                            const std::vector<std::size_t>& lines) {
    std::map<std::pair<StreamAddress, NodeId>, std::pair<StreamId, Crossing>> entries;
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (const Crossing& crossing : traffic.crossings(s)) {
            const auto& [first, other] =
                entries.try_emplace({addresses[s], crossing.node}, s, crossing).first->second;
            if (other.out != crossing.out || other.is_listener != crossing.is_listener) {
                throw InputError(
                    fmt::format("{}: streams {} and {} share the address {} in VLAN {}, but part ways at "
                                "switch {}; give one of them another address or VLAN",
                                csv.place_of(lines[s]), quote(traffic.name(first)), quote(traffic.name(s)),
                                addresses[s].mac_text(), addresses[s].vlan,
                                quote(traffic.network().nodes()[crossing.node])));
            }
        }
    }
}

/// What one row of the user's table states.
struct AddressRow {
    std::size_t line = 0;
    std::optional<std::uint64_t> mac;
    std::optional<int> vlan;
};

/// By stream and copy. The copy is `all_copies` where the row names none.
using AddressRows = std::map<std::pair<StreamId, int>, AddressRow>;
constexpr int all_copies = -1;

/// The stream that the current row is about, and the copy if it means only one.
std::pair<StreamId, int> read_subject(const CsvReader& csv, const Problem& problem) {
    const std::optional<StreamId> s = csv.look_up(csv.name(stream), problem.names());
    if (!s || problem.original(*s) != *s) {
        csv.fail(stream, fmt::format("there is no stream {}{}", quote(csv.text(stream)),
                                     s ? "; give a copy's number in the column copy" : ""));
    }
    const auto number = csv.optional_number(copy, Quantity::count, 0, problem.copies(*s) - 1);
    return {*s, static_cast<int>(number.value_or(all_copies))};
}

AddressRows read_address_rows(CsvReader& csv, const Traffic& traffic) {
    AddressRows rows;
    while (csv.next()) {
        const auto subject = read_subject(csv, traffic.problem());
        AddressRow& row = rows[subject];
        if (row.line != 0) {
            csv.fail(stream, fmt::format("line {} has stream {} already", row.line, quote(csv.text(stream))));
        }
        row.line = csv.line();
        if (!csv.text(address).empty()) {
            row.mac = read_mac(csv, traffic.listeners(subject.first).size());
        }
        if (const auto number = csv.optional_number(vlan, Quantity::count, 1, last_vlan)) {
            if (number == 1) {
                csv.fail(vlan, "VLAN 1 carries the untagged traffic; choose one from 2 to 4094");
            }
            row.vlan = static_cast<int>(*number);
        }
    }
    return rows;
}

/// The default addresses, with spare ones in place of those that the user has given away.
std::vector<StreamAddress> defaults_beside(const AddressRows& rows, const Traffic& traffic) {
    std::set<std::uint64_t> taken;
    for (const auto& [subject, row] : rows) {
        taken.insert(row.mac.value_or(0));
    }
    std::vector<StreamAddress> addresses = default_addresses(traffic);
    std::uint64_t spare = first_default + traffic.problem().originals();
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const auto row = rows.find({s, all_copies});
        if (row != rows.end() && row->second.mac) {
            continue;
        }
        addresses[s].mac = addresses[traffic.problem().original(s)].mac;
        while (traffic.problem().original(s) == s && taken.contains(addresses[s].mac)) {
            addresses[s].mac = spare++;
        }
    }
    return addresses;
}

/// Switches and listeners tell a stream's copies apart by their VLANs.
void check_vlans_of_copies(const CsvReader& csv, const Traffic& traffic,
                           const std::vector<StreamAddress>& addresses,
                           const std::vector<std::size_t>& lines) {
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamId original = traffic.problem().original(s);
        if (addresses[s].vlan > last_vlan) {
            throw InputError(fmt::format("{}: copy {} of stream {} would be in VLAN {}, and the last is {}",
                                         csv.place_of(lines[s]), s - original, quote(traffic.name(original)),
                                         addresses[s].vlan, last_vlan));
        }
        for (StreamId other = original; other < s; ++other) {
            if (addresses[other].vlan == addresses[s].vlan) {
                throw InputError(
                    fmt::format("{}: copies {} and {} of stream {} are both in VLAN {}; each needs its own",
                                csv.place_of(std::max(lines[other], lines[s])), other - original,
                                s - original, quote(traffic.name(original)), addresses[s].vlan));
            }
        }
    }
}

/// A listener keeps one history of sequence numbers per address and VLAN, and would drop the frames of one
/// stream as duplicates of another's.
void check_redundant_streams_stand_alone(const CsvReader& csv, const Traffic& traffic,
                                         const std::vector<StreamAddress>& addresses,
                                         const std::vector<std::size_t>& lines) {
    const Problem& problem = traffic.problem();
    std::map<StreamAddress, StreamId> owners;
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamId owner = owners.try_emplace(addresses[s], s).first->second;
        if (owner != s && std::max(problem.copies(owner), problem.copies(s)) > 1) {
            throw InputError(
                fmt::format("{}: streams {} and {} share the address {} in VLAN {}, and listeners can drop "
                            "duplicates only of a stream that has its own",
                            csv.place_of(lines[s]), quote(traffic.name(owner)), quote(traffic.name(s)),
                            addresses[s].mac_text(), addresses[s].vlan));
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
    std::uint64_t next = first_default;
    for (StreamId s = 0; s < traffic.size(); ++s) {
        if (traffic.problem().original(s) == s) {
            addresses[s].mac = next++;
        } else {
            addresses[s] = {addresses[s - 1].mac, addresses[s - 1].vlan + 1};
        }
    }
    return addresses;
}

std::vector<StreamAddress> read_addresses(const TextFile& file, const Traffic& traffic) {
    CsvReader csv(file, {"stream", "address"}, {"vlan", "copy"}, column_words());
    const AddressRows rows = read_address_rows(csv, traffic);
    std::vector<StreamAddress> addresses = defaults_beside(rows, traffic);
    std::vector<std::size_t> lines(traffic.size());
    // A stream's row for all copies comes before those for one, which thus override it.
    for (const auto& [subject, row] : rows) {
        const auto [original, number] = subject;
        const StreamId first = original + std::max(number, 0);
        const StreamId count = number == all_copies ? traffic.problem().copies(original) : 1;
        for (StreamId s = first; s < first + count; ++s) {
            addresses[s].mac = row.mac.value_or(addresses[s].mac);
            if (row.vlan) {
                addresses[s].vlan = *row.vlan + static_cast<int>(s - first);
            }
            lines[s] = row.line;
        }
    }
    check_vlans_of_copies(csv, traffic, addresses, lines);
    check_shared_addresses(csv, traffic, addresses, lines);
    check_redundant_streams_stand_alone(csv, traffic, addresses, lines);
    return addresses;
}

}  // namespace nowait
