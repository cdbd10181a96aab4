#include "core/formats/advice.hpp"

#include <fmt/core.h>

#include "core/formats/explanation.hpp"

namespace nowait {

std::optional<std::string> oversized_frames(const Problem& problem) {
    std::vector<StreamId> streams;
    for (StreamId s = 0; s < problem.size() && problem.rules().ethernet; ++s) {
        const TimedProblem& timed = problem.timed();
        if (timed.streams[s].bytes + problem.rules().overhead >
            ethernet_largest_frame + timed.network.framing().counted_in_sizes) {
            streams.push_back(s);
        }
    }
    if (streams.empty()) {
        return std::nullopt;
    }
    return fmt::format("the frames of {} are larger than Ethernet's {} B, and are scheduled whole: {}",
                       count_of(streams.size(), "stream"), ethernet_largest_frame,
                       list_streams(problem, streams));
}

std::optional<std::string> one_way_links(const Network& network) {
    std::vector<LinkId> lone;
    for (LinkId id = 0; id < network.links().size(); ++id) {
        if (!network.find_link(network.links()[id].to, network.links()[id].from)) {
            lone.push_back(id);
        }
    }
    if (lone.empty()) {
        return std::nullopt;
    }
    const std::string first = printable(network.link_name(lone.front()));
    std::string finding = fmt::format("the link {} has no link back", first);
    if (lone.size() == network.links().size()) {
        finding = "no link has one back";
    } else if (lone.size() > 1) {
        finding = fmt::format("{} links have no link back, such as {}", lone.size(), first);
    }
    return finding +
           "; a row under 'link' is one direction, and a row under 'from' and 'to' is a cable with both";
}

std::optional<std::string> forwarding_station(const Problem& problem, const Routes& routes) {
    if (!problem.is_timed() || !problem.timed().network.are_switches_guessed()) {
        return std::nullopt;
    }
    const TimedProblem& timed = problem.timed();
    std::vector<bool> is_an_end(timed.network.nodes().size());
    for (const Path& path : timed.paths) {
        is_an_end[path.talker] = true;
        for (const NodeId listener : path.listeners) {
            is_an_end[listener] = true;
        }
    }
    std::vector<bool> is_seen(routes.id_count());
    for (StreamId s = 0; s < problem.size(); ++s) {
        for (const LinkId link : is_seen[routes.id_of(s)] ? std::span<const LinkId>() : routes[s]) {
            const NodeId node = timed.network.links()[link].from;
            if (is_an_end[node] && node != timed.path_of(s).talker) {
                return fmt::format(
                    "a route passes through {}, which also talks or listens; if it is an end station, say "
                    "'no' in the topology's column 'forwards' on the links that lead to it",
                    quote(timed.network.nodes()[node]));
            }
        }
        is_seen[routes.id_of(s)] = true;
    }
    return std::nullopt;
}

}  // namespace nowait
