// What a problem may ask for that not every method can give.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>

#include "core/model/problem.hpp"

namespace nowait {

/// Each has a row in features.cpp. A method refuses a new one until it declares it.
enum class Feature { kept_streams, timed_model, within_period, windows, multicast, copies };

class Features {
public:
    constexpr Features(std::initializer_list<Feature> features) {
        for (const Feature feature : features) {
            bits_ |= bit_of(feature);
        }
    }

    [[nodiscard]] constexpr bool contains(Feature feature) const { return (bits_ & bit_of(feature)) != 0; }

private:
    static constexpr std::uint32_t bit_of(Feature feature) { return 1U << static_cast<unsigned>(feature); }

    std::uint32_t bits_ = 0;
};

/// What a method supports if it takes any footprint and window from `Instance`, and leaves kept streams
/// alone.
inline constexpr Features compiled_features{Feature::kept_streams,  Feature::timed_model,
                                            Feature::within_period, Feature::windows,
                                            Feature::multicast,     Feature::copies};

/// In words, the first thing that the problem asks for beyond `supported`. O(streams) per feature left out.
[[nodiscard]] std::optional<std::string> unsupported_feature(const Problem& problem, Features supported);

}  // namespace nowait
