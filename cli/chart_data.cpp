#include "cli/chart_data.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "solver/diagnosis_report.hpp"

namespace nowait::cli {
namespace {

/// About 25 MB of a page.
constexpr std::size_t most_drawn_windows = 2'000'000;
/// Frames that touch share a window, so there may be more of them. This many take a few seconds.
constexpr std::int64_t most_gated_frames = 20'000'000;

/// The frames on all links, each link counted over the time after which its own frames repeat. Saturates.
std::int64_t frames_in_port_cycles(const Instance& instance, const Schedule& schedule) {
    std::vector<Ticks> cycles(instance.link_count(), 1);
    const auto repeat = [&](StreamId s) { return instance.period(s) * std::ssize(schedule.times(s)); };
    for (StreamId s = 0; s < instance.size(); ++s) {
        for (const Hop hop : instance.footprint(s)) {
            cycles[hop.link] = saturated_lcm(cycles[hop.link], repeat(s));
        }
    }
    Wide frames = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        for (const Hop hop : instance.footprint(s)) {
            frames += cycles[hop.link] / instance.period(s);
        }
    }
    return saturate(frames);
}

PortGates openings_of(const GateList& list) {
    PortGates port{list.link, list.cycle};
    Ticks time = list.start;
    for (const GateEntry& entry : list.entries) {
        if (const auto classes = static_cast<std::uint8_t>(entry.open_gates & list.scheduled); classes != 0) {
            const Ticks begin = time % list.cycle;
            port.openings.push_back({{begin, begin + entry.interval}, classes});
        }
        time += entry.interval;
    }
    std::ranges::sort(port.openings, {},
                      [](const PortGates::Opening& opening) { return opening.time.begin; });
    return port;
}

template <typename Claim>
void add_named_by(const Claim& claim, Blame& blame) {
    if constexpr (requires { claim.link; }) {
        blame.links.push_back(claim.link);
    } else if constexpr (requires { claim.weights; }) {
        std::ranges::transform(claim.weights, std::back_inserter(blame.links), &OverloadedCut::Weight::link);
    } else if constexpr (requires { claim.cut; }) {
        std::ranges::copy(claim.cut, std::back_inserter(blame.links));
    }
    if constexpr (requires { claim.streams; }) {
        std::ranges::copy(claim.streams, std::back_inserter(blame.streams));
    } else if constexpr (requires { claim.stream; }) {
        blame.streams.push_back(claim.stream);
    } else if constexpr (requires { claim.divider; }) {
        blame.streams.push_back(claim.divider);
    } else {
        blame.streams.insert(blame.streams.end(), {claim.first, claim.second});
    }
    if constexpr (requires { claim.kept; }) {
        std::ranges::copy(claim.kept, std::back_inserter(blame.streams));
    }
}

void add_named_by(const Certificate& certificate, Blame& blame) {
    std::visit([&](const auto& claim) { add_named_by(claim, blame); }, certificate);
}

std::vector<LinkId> links_shared_by(const Instance& usual, const std::vector<StreamId>& streams) {
    std::vector<std::size_t> users(usual.link_count());
    for (const StreamId s : streams) {
        for (const Hop hop : usual.footprint(s)) {
            ++users[hop.link];
        }
    }
    std::vector<LinkId> links;
    for (LinkId link = 0; link < usual.link_count(); ++link) {
        if (users[link] >= (streams.size() == 1 ? 1 : 2)) {
            links.push_back(link);
        }
    }
    return links;
}

}  // namespace

std::vector<PortGates> gates_to_draw(const Instance& instance, const Schedule& schedule,
                                     const GateOptions& options) {
    if (frames_in_port_cycles(instance, schedule) > most_gated_frames) {
        throw InputError(
            fmt::format("the ports' cycles exceed a page's limit of {} frames", most_gated_frames));
    }
    std::vector<PortGates> ports;
    std::size_t windows = 0;
    for (const GateList& list : derive_gate_lists(Traffic(instance.problem(), schedule), options)) {
        windows += ports.emplace_back(openings_of(list)).openings.size();
        if (windows > most_drawn_windows) {
            throw InputError(fmt::format("they exceed a page's limit of {} windows", most_drawn_windows));
        }
    }
    return ports;
}

Blame blame_of(const Instance& usual, const Infeasible& refutation, const Diagnosis& diagnosis) {
    Blame blame{.reason = explain(usual, refutation) + diagnosis_text(usual, refutation, diagnosis)};
    add_named_by(refutation.certificate, blame);
    for (const Infeasible& cause : diagnosis.causes.list) {
        add_named_by(cause.certificate, blame);
    }
    for (std::vector<std::uint32_t>* ids : {&blame.streams, &blame.links}) {
        std::ranges::sort(*ids);
        ids->erase(std::unique(ids->begin(), ids->end()), ids->end());
    }
    if (blame.links.empty() && diagnosis.causes.list.size() <= 1) {
        blame.links = links_shared_by(usual, blame.streams);
    }
    return blame;
}

}  // namespace nowait::cli
