#pragma once

#include <fmt/core.h>

#include <string>

#include "core/model/random.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// Tells contents apart that differ by accident. Stored records rest on its values.
class Hash {
public:
    void mix(std::initializer_list<Ticks> values) {
        for (const Ticks value : values) {
            state_ = Random(state_ ^ static_cast<std::uint64_t>(value)).next();
        }
    }

    [[nodiscard]] std::string text() const { return fmt::format("{:016x}", state_); }

private:
    std::uint64_t state_ = 0;
};

}  // namespace nowait
