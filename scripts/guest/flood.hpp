// Best-effort traffic: full-size, untagged broadcasts from every end station in turn.
#pragma once

#include <ctime>
#include <random>

#include "network.hpp"

inline constexpr std::int64_t flood_type = 0x88b6;

inline void sleep_until(Nanoseconds time) {
    const timespec wake{time / second, time % second};
    clock_nanosleep(CLOCK_TAI, TIMER_ABSTIME, &wake, nullptr);
}

/// Sends a frame per `spacing`, at a random moment so that it keeps no step with the gates. The payload is
/// the sender's place in `senders` and the frame's number, as 4 bytes each.
inline void flood(Network& network, const std::vector<Port>& senders, Nanoseconds from, Nanoseconds until,
                  Nanoseconds spacing) {
    std::vector<int> sockets;
    for (const auto& [node, interface] : senders) {
        network.enter(node);
        sockaddr_ll address{};
        address.sll_family = AF_PACKET;
        address.sll_ifindex = static_cast<int>(if_nametoindex(interface.c_str()));
        sockets.push_back(socket(AF_PACKET, SOCK_RAW, 0));
        require(bind(sockets.back(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0,
                "flood from " + node);
    }
    std::array<std::uint8_t, ETH_FRAME_LEN> frame{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x02};
    frame[12] = flood_type >> 8U;
    frame[13] = flood_type & 0xffU;
    std::mt19937_64 random(1);
    for (std::uint32_t number = 0; !sockets.empty() && from + number * spacing < until; ++number) {
        const auto sender = static_cast<std::uint32_t>(number % sockets.size());
        const std::array payload{htonl(sender), htonl(number)};
        std::memcpy(&frame[8], payload.data(), sizeof sender);  // Each sender has an address of its own.
        std::memcpy(&frame[ETH_HLEN], payload.data(), sizeof payload);
        sleep_until(from + number * spacing + static_cast<Nanoseconds>(random() % spacing));
        send(sockets[sender], frame.data(), frame.size(), MSG_DONTWAIT);
    }
}
