#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

#include "core/model/ticks.hpp"

namespace nowait {

/// SplitMix64 (Steele, Lea and Flood, 2014). The standard distributions differ between libraries;
/// these draws are the same on every platform.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t next() {
        std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15U;
        mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9U;
        mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111ebU;
        return mixed ^ (mixed >> 31U);
    }

    /// Uniform in [0, bound), for bound > 0.
    template <typename Integer>
    Integer below(Integer bound) {
        return static_cast<Integer>((static_cast<Wide>(next() >> 1U) * static_cast<Wide>(bound)) >> 63U);
    }

    /// Uniform in [low, high].
    std::int64_t between(std::int64_t low, std::int64_t high) { return low + below(high - low + 1); }

    /// Uniform in (0, 1].
    double fraction() { return static_cast<double>((next() >> 11U) + 1) * 0x1p-53; }

    template <typename Container>
    const auto& pick(const Container& items) {
        return items[below(std::size(items))];
    }

    template <typename Container>
    void shuffle(Container& items) {
        for (auto left = std::size(items); left > 1; --left) {
            std::swap(items[left - 1], items[below(left)]);
        }
    }

private:
    std::uint64_t state_;
};

}  // namespace nowait
