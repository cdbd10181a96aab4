// Where frames that follow different clocks pass close to each other.
#pragma once

#include <vector>

#include "core/devices/traffic.hpp"

namespace nowait {

struct CloseFrames {
    LinkId link = 0;
    StreamId first = 0;
    StreamId second = 0;
    /// From the end of a frame of `first` to the start of one of `second`.
    Ticks idle = 0;
};

/// For each link on which frames of two talkers are less than `bound` apart, the closest two. One talker's
/// frames keep their order whatever its clock says. O(rows log rows) per link and pair of distinct periods.
[[nodiscard]] std::vector<CloseFrames> closest_frames(const Traffic& traffic, Ticks bound);

}  // namespace nowait
