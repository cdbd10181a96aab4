// The guest's network: a namespace for each node and a veth pair for each cable.
#pragma once

#include <fcntl.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/in.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <system_error>

#include "plan.hpp"

inline constexpr Nanoseconds second = 1'000'000'000;
/// The guest's TAI is this far ahead of UTC, so that a use of the wrong clock shows.
inline constexpr int leap_seconds = 37;

inline void require(bool succeeded, const std::string& action) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), "cannot " + action);
    }
}

/// Starts a program in the current namespace. No shell sees the words.
inline pid_t start(std::vector<std::string> words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    const pid_t process = fork();
    require(process >= 0, "start " + words[0]);
    if (process == 0) {
        execvp(pointers[0], pointers.data());
        _exit(127);
    }
    return process;
}

inline bool succeeds(pid_t process) {
    int status = 0;
    return waitpid(process, &status, 0) == process && status == 0;
}

/// The first bytes of a frame that arrived at a port.
struct Arrival {
    Port port;
    Nanoseconds time = 0;
    /// The kernel has taken the VLAN tag out.
    std::array<std::uint8_t, 40> bytes{};
    /// The number in its redundancy tag, which `take_redundancy_tag` takes out as well.
    std::optional<std::int64_t> sequence;

    void take_redundancy_tag() {
        constexpr std::int64_t redundancy_type = 0xf1c1;
        if (field(12, 2) == redundancy_type) {
            sequence = field(16, 2);
            std::shift_left(bytes.begin() + 12, bytes.end(), 6);
        }
    }

    [[nodiscard]] std::int64_t field(std::size_t at, std::size_t length) const {
        std::uint64_t value = 0;
        for (std::size_t i = at; i < at + length; ++i) {
            value = value << 8U | bytes.at(i);
        }
        return static_cast<std::int64_t>(value);
    }
};

class Network {
public:
    /// A frame keeps its sender's socket across a veth pair, and the next taprio would then check an
    /// SO_TXTIME that the bridge has erased. So the cables of `txtime_talkers` pass on copies, as wires do.
    Network(const Plan& plan, const std::set<std::string>& txtime_talkers) {
        require(unshare(CLONE_NEWNET) == 0, "make a namespace");
        cables_ = open("/proc/self/ns/net", O_RDONLY);
        std::set<Port> connected;
        for (const auto& [port, peer] : plan.peers) {
            if (connected.insert(port).second && connected.insert(peer).second) {
                connect(port, peer,
                        txtime_talkers.contains(port.first) || txtime_talkers.contains(peer.first));
            }
        }
    }

    /// Moves this process, and those that it starts from now on, to the node.
    void enter(const std::string& node) {
        if (!namespaces_.contains(node)) {
            require(unshare(CLONE_NEWNET) == 0, "make a namespace");
            namespaces_[node] = open("/proc/self/ns/net", O_RDONLY);
        }
        require(setns(namespaces_[node], CLONE_NEWNET) == 0, "enter a namespace");
    }

    void take_down(const Port& port) {
        enter(port.first);
        run({"ip", "link", "set", "dev", port.second, "down"});
    }

    /// From now on the kernel keeps every frame that arrives anywhere, with its time.
    void listen() {
        constexpr int yes = 1;
        constexpr int buffer = INT32_MAX / 2;
        for (const auto& [node, descriptor] : namespaces_) {
            enter(node);
            const int tap = socket(AF_PACKET, SOCK_RAW, htons(ETH_P_ALL));
            require(tap >= 0 && setsockopt(tap, SOL_SOCKET, SO_TIMESTAMPNS, &yes, sizeof yes) == 0 &&
                        setsockopt(tap, SOL_PACKET, PACKET_IGNORE_OUTGOING, &yes, sizeof yes) == 0 &&
                        setsockopt(tap, SOL_SOCKET, SO_RCVBUFFORCE, &buffer, sizeof buffer) == 0,
                    "listen on " + node);
            taps_[node] = tap;
        }
    }

    std::vector<Arrival> arrivals() {
        std::vector<Arrival> all;
        for (const auto& [node, tap] : taps_) {
            enter(node);
            std::map<int, std::string> interfaces;
            Arrival arrival;
            for (int index = 0; receive(tap, arrival, index);) {
                if (std::array<char, IF_NAMESIZE> name{}; !interfaces.contains(index)) {
                    require(if_indextoname(index, name.data()) != nullptr, "name an interface");
                    interfaces[index] = name.data();
                }
                arrival.port = {node, interfaces[index]};
                all.push_back(arrival);
                all.back().take_redundancy_tag();
            }
        }
        return all;
    }

private:
    static void run(const std::vector<std::string>& words) {
        if (!succeeds(start(words))) {
            throw std::runtime_error("cannot build the network, as " + words[0] + " failed");
        }
    }

    static bool receive(int tap, Arrival& arrival, int& interface) {
        sockaddr_ll from{};
        iovec data{arrival.bytes.data(), arrival.bytes.size()};
        timespec time{};
        alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof time)> control{};
        msghdr message{&from, sizeof from, &data, 1, control.data(), control.size(), 0};
        if (recvmsg(tap, &message, MSG_DONTWAIT) < 0) {
            return false;
        }
        std::memcpy(&time, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof time);
        arrival.time = (time.tv_sec + leap_seconds) * second + time.tv_nsec;
        interface = from.sll_ifindex;
        return true;
    }

    /// A pair from `near`, in the current namespace, to `far` in the given one.
    static void add_pair(const std::string& near, const std::string& far, int far_namespace) {
        const std::string path = "/proc/self/fd/" + std::to_string(far_namespace);
        run({"ip",  "link",        "add", "name", near,    "numtxqueues", "8",
             "mtu", "65535",       "up",  "type", "veth",  "peer",        "name",
             far,   "numtxqueues", "8",   "mtu",  "65535", "netns",       path});
    }

    void connect(const Port& a, const Port& b, bool copies) {
        if (!copies) {
            enter(b.first);
            enter(a.first);
            add_pair(a.second, b.second, namespaces_[b.first]);
            enter(b.first);
            run({"ip", "link", "set", "dev", b.second, "up"});
            return;
        }
        const std::array ends{"end" + std::to_string(ends_), "end" + std::to_string(ends_ + 1)};
        ends_ += 2;
        for (const auto& [port, end] : {std::pair(a, ends[0]), std::pair(b, ends[1])}) {
            enter(port.first);
            add_pair(port.second, end, cables_);
        }
        require(setns(cables_, CLONE_NEWNET) == 0, "enter a namespace");
        for (const auto& [from, to] : {std::pair(ends[0], ends[1]), std::pair(ends[1], ends[0])}) {
            run({"ip", "link", "set", "dev", from, "up"});
            run({"tc", "qdisc", "add", "dev", from, "ingress"});
            run({"tc", "filter", "add", "dev", from, "ingress", "matchall", "action", "mirred", "egress",
                 "mirror", "dev", to, "drop"});
        }
    }

    /// The namespace that holds the middle of each cable that copies.
    int cables_ = -1;
    int ends_ = 0;
    std::map<std::string, int> namespaces_;
    std::map<std::string, int> taps_;
};
