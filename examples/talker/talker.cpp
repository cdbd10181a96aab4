// An example talker for Linux. It sends one node's frames at the times in injections.csv, and must run as
// root:
//
//   g++ -std=c++20 -O2 -o talker talker.cpp
//   ./talker injections.csv NODE [--txtime] [--lead NS] [--from NS] [--until NS]
//
// --txtime          Passes each frame's time as SO_TXTIME, for the exports that have an etf discipline.
// --lead NS         Hands each frame to the kernel this long before its time. The gate or etf holds it.
//                   Default: 20 us, or 500 us with --txtime.
// --from, --until   Sends the frames of this stretch of CLOCK_TAI. Default: from a second or two from now.
//
// A frame's payload is its row of the file, from 0, and its planned time, each as 8 bytes, the highest first.
// The copies of a redundant stream's frame carry one sequence number, in the redundancy tag of 802.1CB, by
// which a listener drops all but the first.
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <iostream>
#include <optional>
#include <queue>
#include <system_error>

#include "table.hpp"

namespace {

using Nanoseconds = std::int64_t;
constexpr Nanoseconds second = 1'000'000'000;

struct Options {
    std::string file;
    std::string node;
    bool txtime = false;
    Nanoseconds lead = 0;
    Nanoseconds from = 0;
    Nanoseconds until = INT64_MAX;
};

/// A row of injections.csv, ready to be sent.
struct Injection {
    int socket = -1;
    std::vector<std::uint8_t> frame;
    /// The next time at which the frame is due, and how much later its SO_TXTIME is.
    Nanoseconds time = 0;
    Nanoseconds txtime_offset = 0;
    Nanoseconds cycle = 1;
    /// Of a redundant stream: the next frame's number, and what each cycle adds to it.
    std::optional<std::uint16_t> sequence;
    std::uint16_t sequence_step = 0;
};

void require(bool succeeded, const std::string& action) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), "cannot " + action);
    }
}

Nanoseconds now() {
    timespec time{};
    clock_gettime(CLOCK_TAI, &time);
    return time.tv_sec * second + time.tv_nsec;
}

/// The socket's priority chooses the traffic class on this node. The frame's tag does so on the switches.
int open_socket(const std::string& interface, int priority, bool txtime) {
    const int descriptor = socket(AF_PACKET, SOCK_RAW, 0);
    require(descriptor >= 0, "open a packet socket");
    sockaddr_ll address{};
    address.sll_family = AF_PACKET;
    address.sll_ifindex = static_cast<int>(if_nametoindex(interface.c_str()));
    require(address.sll_ifindex != 0, "find the interface " + interface);
    require(bind(descriptor, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0,
            "bind to " + interface);
    require(setsockopt(descriptor, SOL_SOCKET, SO_PRIORITY, &priority, sizeof priority) == 0,
            "set the priority");
    const sock_txtime clock{CLOCK_TAI, 0};
    require(!txtime || setsockopt(descriptor, SOL_SOCKET, SO_TXTIME, &clock, sizeof clock) == 0,
            "enable SO_TXTIME");
    return descriptor;
}

/// Where the fields of a tagged Ethernet frame start.
enum Field : std::size_t { source = 6, tag = 12, ether_type = 16, row_number = 18, planned_time = 26 };

/// A redundancy tag stands before the EtherType. It has a type, two reserved bytes and the sequence number.
constexpr std::size_t redundancy_tag_bytes = 6;
constexpr std::size_t sequence_number = ether_type + 4;

void put(std::vector<std::uint8_t>& frame, std::size_t at, std::size_t bytes, std::uint64_t value) {
    for (; bytes > 0; value >>= 8U) {
        frame.at(at + --bytes) = static_cast<std::uint8_t>(value);
    }
}

std::vector<std::uint8_t> frame_for(const Row& row, std::size_t number, int socket) {
    constexpr std::int64_t check_sequence = 4;  // The card adds it.
    constexpr std::uint64_t vlan_type = 0x8100;
    constexpr std::uint64_t redundancy_type = 0xf1c1;
    constexpr std::uint64_t experimental_type = 0x88b5;
    std::vector<std::uint8_t> frame(std::max<std::int64_t>(row.number("size"), 64) - check_sequence);
    if (std::sscanf(row.text("address").c_str(), "%hhx:%hhx:%hhx:%hhx:%hhx:%hhx", frame.data(), &frame[1],
                    &frame[2], &frame[3], &frame[4], &frame[5]) != 6) {
        throw std::runtime_error(row.place + ": '" + row.text("address") + "' is no MAC address");
    }
    ifreq request{};
    row.text("interface").copy(request.ifr_name, IFNAMSIZ - 1);
    require(ioctl(socket, SIOCGIFHWADDR, &request) == 0, "read the address of " + row.text("interface"));
    std::memcpy(&frame[source], request.ifr_hwaddr.sa_data, 6);
    put(frame, tag, 4, vlan_type << 16U | row.number("priority") << 13U | row.number("vlan"));
    std::size_t shift = 0;
    if (row.has("sequence")) {
        put(frame, ether_type, 2, redundancy_type);
        shift = redundancy_tag_bytes;
    }
    put(frame, ether_type + shift, 2, experimental_type);
    put(frame, row_number + shift, 8, number);
    return frame;
}

std::vector<Injection> read_injections(const Options& options) {
    std::map<std::pair<std::string, int>, int> sockets;
    std::vector<Injection> injections;
    const std::vector<Row> rows = read_table(options.file);
    for (std::size_t number = 0; number < rows.size(); ++number) {
        const Row& row = rows[number];
        if (row.text("talker") != options.node) {
            continue;
        }
        const std::pair port{row.text("interface"), static_cast<int>(row.number("priority"))};
        if (!sockets.contains(port)) {
            sockets[port] = open_socket(port.first, port.second, options.txtime);
        }
        const Nanoseconds cycle = row.number("cycle");
        if (cycle == 0) {
            throw std::runtime_error(row.place + ": the cycle is 0");
        }
        const Nanoseconds first = row.number("base_time") + row.number("time");
        const Nanoseconds cycles_past = (std::max<Nanoseconds>(options.from - first, 0) + cycle - 1) / cycle;
        injections.push_back({sockets[port], frame_for(row, number, sockets[port]),
                              first + cycles_past * cycle, row.number("txtime") - row.number("time"), cycle,
                              std::nullopt});
        if (row.has("sequence")) {
            const auto step = static_cast<std::uint16_t>(row.number("sequence_step"));
            injections.back().sequence =
                static_cast<std::uint16_t>(row.number("sequence") + cycles_past % 65'536 * step);
            injections.back().sequence_step = step;
        }
    }
    if (injections.empty()) {
        throw std::runtime_error(options.file + " has no frames of a talker called " + options.node);
    }
    return injections;
}

/// Fails if the kernel refuses the frame, as it does when its SO_TXTIME has passed or lies in no window.
bool send_frame(Injection& injection, bool with_txtime) {
    if (injection.sequence) {
        put(injection.frame, sequence_number, 2, *injection.sequence);
    }
    put(injection.frame, planned_time + (injection.sequence ? redundancy_tag_bytes : 0), 8, injection.time);
    iovec data{injection.frame.data(), injection.frame.size()};
    msghdr message{};
    message.msg_iov = &data;
    message.msg_iovlen = 1;
    const Nanoseconds txtime = injection.time + injection.txtime_offset;
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof txtime)> control{};
    if (with_txtime) {
        message.msg_control = control.data();
        message.msg_controllen = control.size();
        cmsghdr* header = CMSG_FIRSTHDR(&message);
        header->cmsg_level = SOL_SOCKET;
        header->cmsg_type = SCM_TXTIME;
        header->cmsg_len = CMSG_LEN(sizeof txtime);
        std::memcpy(CMSG_DATA(header), &txtime, sizeof txtime);
    }
    return sendmsg(injection.socket, &message, MSG_DONTWAIT) >= 0;
}

int talk(const Options& options) {
    std::vector<Injection> injections = read_injections(options);
    const sched_param priority{50};
    if (sched_setscheduler(0, SCHED_FIFO, &priority) != 0) {
        std::cerr << "talker: without real-time priority, frames may be late\n";
    }
    const auto is_later = [](const Injection* a, const Injection* b) { return a->time > b->time; };
    std::priority_queue<Injection*, std::vector<Injection*>, decltype(is_later)> due(is_later);
    for (Injection& injection : injections) {
        due.push(&injection);
    }
    bool has_failed = false;
    while (due.top()->time < options.until) {
        Injection& next = *due.top();
        due.pop();
        const Nanoseconds wake_time = next.time - options.lead;
        const timespec wake{wake_time / second, wake_time % second};
        clock_nanosleep(CLOCK_TAI, TIMER_ABSTIME, &wake, nullptr);
        if (!send_frame(next, options.txtime) && !has_failed) {
            std::perror("talker: the kernel refused a frame");
            has_failed = true;
        }
        next.time += next.cycle;
        if (next.sequence) {
            *next.sequence += next.sequence_step;
        }
        due.push(&next);
    }
    return has_failed ? 1 : 0;
}

Options options_from(const std::vector<std::string>& words) {
    const std::string usage =
        "usage: talker injections.csv NODE [--txtime] [--lead NS] [--from NS] [--until NS]";
    if (words.size() < 2) {
        throw std::runtime_error(usage);
    }
    Options options{words[0], words[1], std::find(words.begin() + 2, words.end(), "--txtime") != words.end()};
    options.lead = options.txtime ? 500'000 : 20'000;
    options.from = (now() / second + 2) * second;
    const std::map<std::string, Nanoseconds*> times{
        {"--lead", &options.lead}, {"--from", &options.from}, {"--until", &options.until}};
    for (std::size_t i = 2; i < words.size(); ++i) {
        if (times.contains(words[i]) && i + 1 < words.size()) {
            *times.at(words[i]) = Row{"the command", {{words[i], words[i + 1]}}}.number(words[i]);
            ++i;
        } else if (words[i] != "--txtime") {
            throw std::runtime_error(usage);
        }
    }
    return options;
}

}  // namespace

int main(int count, char** words) {
    try {
        return talk(options_from({words + 1, words + count}));
    } catch (const std::exception& error) {
        std::cerr << "talker: " << error.what() << '\n';
        return 2;
    }
}
