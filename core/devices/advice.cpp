#include "core/devices/advice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/closest_frames.hpp"
#include "core/devices/gate_lists.hpp"
#include "core/formats/explanation.hpp"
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

std::optional<std::string> long_list_warning(const Deployment& deployment) {
    constexpr std::size_t most_usual = 1024;
    std::size_t count = 0;
    const GateList* longest = nullptr;
    for (const GateList& list : deployment.gates) {
        if (list.entries.size() > most_usual && !deployment.network().links()[list.link].max_gate_entries) {
            ++count;
            longest = longest == nullptr || list.entries.size() > longest->entries.size() ? &list : longest;
        }
    }
    if (longest == nullptr) {
        return std::nullopt;
    }
    return fmt::format(
        "the list of link {} has {} entries, and few devices hold more than {} ({} in all); give --device, "
        "--max-entries or the topology's column entries",
        printable(deployment.network().link_name(longest->link)), longest->entries.size(), most_usual,
        count_of(count, "such link"));
}

std::optional<std::string> queues_warning(const Deployment& deployment) {
    for (const GateList& list : deployment.gates) {
        if (const int stated = deployment.network().links()[list.link].queues; stated < list.classes) {
            return fmt::format(
                "link {0} has a q_num of {1}, but on {2} a tag's priority always chooses among {3} queues, "
                "so the lists have {3} classes",
                printable(deployment.network().link_name(list.link)), stated,
                deployment.traffic.profile_of_port(list.link)->name, list.classes);
        }
    }
    return std::nullopt;
}

std::optional<std::string> swap_warning(const Deployment& deployment) {
    const std::vector<CloseFrames> close = closest_frames(deployment.traffic, deployment.slack);
    if (close.empty()) {
        return std::nullopt;
    }
    const CloseFrames closest = std::ranges::min(close, {}, &CloseFrames::idle);
    return fmt::format(
        "frames are closer than the slack of {0} ns on {1}, such as {2}, where {3} follows {4} after {5} ns. "
        "An error within the slack can swap two such frames in the queue, and one then misses its window; "
        "solve with --clock-error {0} or --guard {0}",
        deployment.slack, count_of(close.size(), "link"),
        printable(deployment.network().link_name(closest.link)),
        quote(deployment.traffic.name(closest.second)), quote(deployment.traffic.name(closest.first)),
        closest.idle);
}

/// How much later than planned the stream's frames may arrive, by its deadline and its due time.
Ticks time_to_spare(const Traffic& traffic, StreamId s) {
    const TimedStream& stream = traffic.problem().timed().streams[s];
    Ticks allowed = stream.deadline;
    if (stream.bounds && stream.bounds->due != unbounded) {
        const Ticks last_offset = offset_range(traffic.schedule().times(s), stream.period).end - 1;
        allowed = std::min(allowed, stream.bounds->due - last_offset);
    }
    return allowed - traffic.instance().latency(s);
}

std::optional<std::string> deadline_warning(const Deployment& deployment) {
    const Traffic& traffic = deployment.traffic;
    std::vector<StreamId> late;
    Ticks least = deployment.slack;
    for (StreamId s = 0; s < traffic.size(); ++s) {
        if (const Ticks spare = time_to_spare(traffic, s); spare < deployment.slack) {
            late.push_back(s);
            least = std::min(least, spare);
        }
    }
    if (late.empty()) {
        return std::nullopt;
    }
    return fmt::format(
        "a frame that uses the slack of {} ns arrives that much later, which breaks the deadline of {}: {}; "
        "all deadlines bear a --slack of {} ns",
        deployment.slack, count_of(late.size(), "stream"), list_streams(traffic.problem(), late), least);
}

using Advice = std::optional<std::string> (*)(const Deployment&);

void add_warnings(const Deployment& deployment, std::initializer_list<Advice> kinds,
                  std::vector<std::string>& warnings) {
    for (const Advice advice : kinds) {
        if (std::optional<std::string> warning = advice(deployment)) {
            warnings.push_back(*std::move(warning));
        }
    }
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
    add_warnings(deployment, {shut_out_warning, long_list_warning, queues_warning}, warnings);
    return warnings;
}

std::vector<std::string> slack_warnings(const Deployment& deployment) {
    std::vector<std::string> warnings;
    add_warnings(deployment, {swap_warning, deadline_warning}, warnings);
    return warnings;
}

}  // namespace nowait
