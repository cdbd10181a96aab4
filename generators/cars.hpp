#pragma once

#include <cstdint>

#include "core/model/error.hpp"
#include "generators/request.hpp"

namespace nowait {

/// How a train's switches, counted from 1, are shared among its cars, counted from 1.
class Cars {
public:
    explicit Cars(const Request& request)
        : switches_(request.switches), count_(request.cars.value_or((request.switches + 3) / 4)) {
        check_request(request);
        if (count_ < 1 || count_ > switches_) {
            throw InputError("a train needs at least one car, and at least one switch per car");
        }
    }

    [[nodiscard]] std::uint32_t count() const { return count_; }

    [[nodiscard]] std::uint32_t car_of(std::uint32_t switch_number) const {
        return static_cast<std::uint32_t>(std::uint64_t{switch_number - 1} * count_ / switches_) + 1;
    }

    /// For the car after the last, one more than the last switch.
    [[nodiscard]] std::uint32_t first_switch(std::uint32_t car) const {
        return static_cast<std::uint32_t>(ceil_div(Ticks{car - 1} * switches_, count_)) + 1;
    }

private:
    std::uint32_t switches_;
    std::uint32_t count_;
};

}  // namespace nowait
