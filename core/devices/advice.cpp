#include "core/devices/advice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/gate_lists.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

/// Do frames of this priority have to wait for scheduled windows on some port?
bool is_gated_with_streams(const Deployment& deployment, int priority) {
    return std::ranges::any_of(deployment.gates, [&](const GateList& list) {
        const bool is_all_open = list.entries.size() == 1 && list.serves_others(list.entries.front());
        return !is_all_open && (list.scheduled >> list.class_of.at(priority) & 1U) != 0;
    });
}

std::optional<std::string> shut_out_warning(const Deployment& deployment) {
    std::size_t count = 0;
    std::string example;
    for (const GateList& list : deployment.gates) {
        const Link& link = deployment.network().links()[list.link];
        if (const Room room = room_for_others(list, link); room.usable == 0 && count++ == 0) {
            example = fmt::format("{}, whose longest gap is {} ns where {} B take {} ns",
                                  printable(deployment.network().link_name(list.link)), room.longest_gap,
                                  ethernet_largest_frame, link.wire(full_frame_on_wire));
        }
    }
    if (count == 0) {
        return std::nullopt;
    }
    return fmt::format(
        "full-size frames of other traffic are shut out of {}, such as {}; less --slack or more entries may "
        "let them in",
        count_of(count, "link"), example);
}

}  // namespace

std::vector<std::string> gate_warnings(const Deployment& deployment) {
    std::vector<std::string> warnings;
    for (const auto& [priority, others] :
         {std::pair(7, "spanning tree and other control frames"), std::pair(0, "untagged traffic")}) {
        if (is_gated_with_streams(deployment, priority)) {
            warnings.push_back(fmt::format(
                "scheduled frames have priority {0}, and class {0} also carries {1}, which would share their "
                "windows; give them a class of their own with --class or the column priority",
                priority, others));
        }
    }
    if (std::optional<std::string> warning = shut_out_warning(deployment)) {
        warnings.push_back(*std::move(warning));
    }
    return warnings;
}

}  // namespace nowait
