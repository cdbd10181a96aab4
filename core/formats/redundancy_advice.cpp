#include "core/formats/redundancy_advice.hpp"

#include <fmt/core.h>

#include "core/formats/explanation.hpp"
#include "core/model/copy_routes.hpp"

namespace nowait {
namespace {

std::optional<LinkId> unavoidable_trunk(const Network& network, const CopyRoute& copy) {
    for (const std::vector<LinkId>& links : copy.unavoidable) {
        for (const LinkId id : links) {
            if (const Link& link = network.links()[id];
                network.is_switch(link.from) && network.is_switch(link.to)) {
                return id;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> single_points_of_failure(const Problem& problem) {
    std::vector<StreamId> streams;
    LinkId example = 0;
    for (StreamId s = 0; s < problem.size() && problem.has_copies(); s += problem.copies(s)) {
        if (problem.copies(s) == 1) {
            continue;
        }
        if (const auto link =
                unavoidable_trunk(problem.timed().network, *problem.timed().path_of(s).copy_route)) {
            example = streams.empty() ? *link : example;
            streams.push_back(s);
        }
    }
    if (streams.empty()) {
        return std::nullopt;
    }
    return fmt::format(
        "for {}, no route avoids some cable between switches, such as that of {}, so all copies are lost if "
        "it fails: {}",
        count_of(streams.size(), "redundant stream"), printable(problem.link_name(example)),
        list_streams(problem, streams));
}

}  // namespace nowait
