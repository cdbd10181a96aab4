#include "generators/request.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {

void check_request(const Request& request) {
    if (request.streams < 0 || request.streams > limits::streams) {
        throw InputError(
            fmt::format("the number of streams must be from 0 to the limit of {}", limits::streams));
    }
    if (request.switches < 2 || request.switches > limits::switches) {
        throw InputError(
            fmt::format("the number of switches must be from 2 to the limit of {}", limits::switches));
    }
    if (request.redundancy < 1 || request.redundancy > limits::copies) {
        throw InputError(fmt::format("the redundancy must be from 1 to the limit of {}", limits::copies));
    }
    if (request.load && (*request.load <= 0 || *request.load > 10 * full_load)) {
        throw InputError("the load must be above 0 and at most 1000%; write 0.95 or 95%");
    }
}

Ticks hyperperiod_of(std::span<const Ticks> periods) {
    Wide hyperperiod = 1;
    for (const Ticks period : periods) {
        hyperperiod = hyperperiod / std::gcd(static_cast<Ticks>(hyperperiod), period) * period;
        if (period < 1 || hyperperiod > Ticks{1} << 36) {
            throw InputError(
                "the periods must be positive, and their hyperperiod within the generators' limit of 2^36");
        }
    }
    return static_cast<Ticks>(hyperperiod);
}

Ticks slots_for_load(std::int64_t load, Ticks hyperperiod) {
    return (load > full_load ? ceil_div : floor_div)(load * hyperperiod, full_load);
}

void check_load_is_met(std::int64_t load, Ticks slots, Ticks hyperperiod) {
    const Wide miss = Wide{slots} * full_load - Wide{load} * hyperperiod;
    const Wide tolerance = load == full_load ? 0 : Wide{hyperperiod} * (full_load / 100);
    if (miss > tolerance || miss < -tolerance || slots == 0 || (slots > hyperperiod) != (load > full_load)) {
        throw InputError(
            fmt::format("cannot reach a load of {:g}% with these streams, switches and periods; the attempt "
                        "ended at {:.4g}%",
                        static_cast<double>(load) / 1e4,
                        100 * static_cast<double>(slots) / static_cast<double>(hyperperiod)));
    }
}

std::vector<Ticks> doubling_periods(Ticks shortest, int count) {
    std::vector<Ticks> periods(count);
    for (int i = 0; i < count; ++i) {
        periods[i] = shortest << i;
    }
    return periods;
}

SlotProblem generate(std::string_view kind, const Request& request) {
    if (kind == "train") {
        return generate_train(request);
    }

    if (request.cars) {
        throw InputError("only a train has cars");
    }
    return kind == "random" ? generate_random(request) : generate_tight(request);
}

}  // namespace nowait
