#include <fmt/core.h>

#include <array>
#include <map>

#include "core/model/random.hpp"
#include "generators/cars.hpp"

namespace nowait {
namespace {

constexpr Ticks millisecond = 1'000'000;

/// What every car carries. Periods follow TRDP's base-2 cycle table, and the largest size is its largest
/// process data packet. The assignment to devices is our own.
struct DeviceKind {
    std::string_view name;
    Ticks period;
    std::int64_t status_bytes;
    std::int64_t command_bytes;
};

constexpr std::array<DeviceKind, 6> device_kinds{{
    {"traction", 1 * millisecond, 192, 128},
    {"brake", 2 * millisecond, 128, 96},
    {"bogie", 4 * millisecond, 512, 96},
    {"door", 8 * millisecond, 96, 96},
    {"display", 16 * millisecond, 128, 1432},
    {"hvac", 64 * millisecond, 256, 128},
}};

void add_cable(Network& network, NodeId a, NodeId b, std::int64_t bits_per_second) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
        network.add_link({.from = from,
                          .to = to,
                          .bits_per_second = bits_per_second,
                          .propagation = 100,
                          .processing = 2000});
    }
}

}  // namespace

TimedProblem generate_timed_train(const Request& request) {
    const Cars cars(request);
    if (request.load || !request.periods.empty()) {
        throw InputError(
            "a timed train has its devices' own periods, so it takes neither --periods nor --load");
    }
    TimedProblem problem;
    Network& network = problem.network;
    // Switch number k is node k - 1. The backbone and the controller run at 1 Gbit/s, devices at 100 Mbit/s.
    for (std::uint32_t k = 1; k <= request.switches; ++k) {
        network.add_node(
            fmt::format("car{}-sw{}", cars.car_of(k), k - cars.first_switch(cars.car_of(k)) + 1));
        if (k > 1) {
            add_cable(network, k - 2, k - 1, gigabit);
        }
    }
    const NodeId controller = network.add_node("car1-controller");
    add_cable(network, 0, controller, gigabit);
    const auto device = [&](std::uint32_t car, std::size_t kind) {
        return static_cast<NodeId>(controller + 1 + (car - 1) * device_kinds.size() + kind);
    };
    for (std::uint32_t car = 1; car <= cars.count(); ++car) {
        const std::uint32_t switches = cars.first_switch(car + 1) - cars.first_switch(car);
        for (std::uint32_t kind = 0; kind < device_kinds.size(); ++kind) {
            add_cable(network, cars.first_switch(car) - 1 + kind % switches,
                      network.add_node(fmt::format("car{}-{}", car, device_kinds[kind].name)), gigabit / 10);
        }
    }
    network.infer_switches();

    Random random(request.seed);
    std::map<std::string, std::pair<std::uint32_t, int>> path_and_uses;
    while (static_cast<std::int64_t>(problem.streams.size()) < request.streams) {
        const std::uint32_t car = 1 + random.below(cars.count());
        const std::size_t kind = random.below(device_kinds.size());
        const DeviceKind& traits = device_kinds[kind];
        const int role = random.below(20);
        Path path{device(car, kind), {controller}};
        std::string name = fmt::format("car{}-{}-status", car, traits.name);
        if (role < 5) {
            path = {controller, {device(car, kind)}};
            name = fmt::format("car{}-{}-command", car, traits.name);
        } else if (role == 5) {
            path = {controller, {}};
            for (std::uint32_t each = 1; each <= cars.count(); ++each) {
                path.listeners.push_back(device(each, kind));
            }
            name = fmt::format("all-{}-command", traits.name);
        } else if (role < 9 && cars.count() > 1) {
            path.listeners = {device(car == cars.count() ? car - 1 : car + 1, kind)};
            name = fmt::format("car{}-{}-peer", car, traits.name);
        }
        const std::int64_t bytes = path.talker == controller ? traits.command_bytes : traits.status_bytes;
        auto& [index, uses] = path_and_uses[name];
        if (++uses == 1) {
            index = static_cast<std::uint32_t>(problem.paths.size());
            problem.paths.push_back(std::move(path));
        }
        problem.names.insert(uses == 1 ? name : fmt::format("{}-{}", name, uses));
        problem.streams.push_back({index, bytes, traits.period, traits.period, 0});
    }
    return problem;
}

}  // namespace nowait
