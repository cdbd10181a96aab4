#include "solver/inspection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "algorithms/routing/route_choices.hpp"
#include "algorithms/routing/route_finder.hpp"
#include "core/formats/route_text.hpp"
#include "core/model/limits.hpp"
#include "core/model/margin.hpp"
#include "core/model/timing.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

/// Does every link delay a frame as long as any other? Then the fewest links are the fastest way.
bool are_links_alike(const Network& network) {
    const auto timing = [](const Link& link) {
        return std::tuple(link.bits_per_second, link.propagation, link.processing, link.header_bytes);
    };
    return std::ranges::all_of(network.links(),
                               [&](const Link& link) { return timing(link) == timing(network.links()[0]); });
}

/// The same streams with nothing that a route could be too slow for, not even their own next frames.
Problem without_time_bounds(const Problem& problem) {
    TimedProblem timed = problem.timed();
    for (TimedStream& stream : timed.streams) {
        stream.period = limits::hyperperiod;
        stream.deadline = unbounded;
        stream.bounds.reset();
    }
    Rules rules = problem.rules();
    rules.within_period = false;
    rules.tick = 1;
    rules.cycles = 1;
    return {std::move(timed), rules};
}

/// Each stream keeps its usual route unless it may take a faster one and has no copies to keep apart from.
///
/// A search that adds up delays link by link is exact unless a delay depends on the other links, as it does
/// where a switch cuts through or a burst is spaced by the slowest link. Such streams try all their routes,
/// if those are few.
Instance on_fastest_routes(const Instance& usual) {
    constexpr std::size_t most_routes_tried = 200;
    const Problem& problem = usual.problem();
    if (!problem.may_reroute() || are_links_alike(problem.timed().network)) {
        return usual;
    }
    const Problem unhurried = without_time_bounds(problem);
    const Budget no_limit;
    RouteFinder finder(unhurried, no_limit);
    RouteTimer timer(unhurried);
    Routes routes = usual.routes();
    std::vector<Ticks> latencies(problem.size());
    std::vector<Hop> hops;
    const auto try_route = [&](StreamId s, std::span<const LinkId> links) {
        hops.clear();
        if (const Ticks latency = timer.append_footprint(s, links, hops); latency < latencies[s]) {
            latencies[s] = latency;
            routes.set(s, links);
        }
    };
    const bool cuts_through = std::ranges::any_of(
        problem.timed().network.links(), [](const Link& link) { return link.header_bytes.has_value(); });
    std::vector<StreamId> in_doubt;
    for (StreamId s = 0; s < problem.size(); ++s) {
        if (!problem.may_reroute(s) || problem.copies(s) > 1) {
            continue;
        }
        latencies[s] = usual.latency(s);
        if (const std::optional<TimedRoute> fastest = finder.fastest(s)) {
            try_route(s, fastest->links);
        }
        if (cuts_through || problem.timed().streams[s].burst > 1) {
            in_doubt.push_back(s);
        }
    }
    if (const std::optional<RouteChoices> choices =
            all_route_choices(unhurried, in_doubt, most_routes_tried, no_limit)) {
        for (const StreamId s : in_doubt) {
            for (const TimedRoute& route : (*choices)[s]) {
                try_route(s, route.links);
            }
        }
    }
    return usual.on(std::move(routes));
}

StreamFigures figures_of(const Instance& routed, StreamId s, std::span<const Ticks> times) {
    const Problem& problem = routed.problem();
    StreamFigures figures{.latency = routed.latency(s)};
    if (!times.empty()) {
        const Range offsets = offset_range(times, routed.period(s));
        figures.offset = offsets.begin;
        figures.jitter = offsets.length() - 1;
    }
    if (!problem.is_timed()) {
        return figures;
    }
    const TimedStream& stream = problem.timed().streams[s];
    const Ticks due = std::min(stream.bounds ? stream.bounds->due : unbounded,
                               problem.rules().within_period ? stream.period : unbounded);
    const Ticks earliest = stream.bounds ? stream.bounds->earliest : 0;
    const Ticks last_offset = figures.offset.value_or(earliest) + figures.jitter.value_or(0);
    const Ticks allowed = due == unbounded ? stream.deadline : std::min(stream.deadline, due - last_offset);
    if (allowed != unbounded) {
        figures.spare = allowed - figures.latency;
    }
    return figures;
}

/// The loads of the streams that `is_counted` accepts, added up through differences as `link_demands` does.
template <typename IsCounted>
std::vector<LinkFigures> loads_of(const Instance& routed, const IsCounted& is_counted) {
    struct Change {
        Wide demand = 0;
        std::int64_t streams = 0;
    };
    std::vector<Change> changes(routed.link_count() + 1);
    for (StreamId s = 0; s < routed.size(); ++s) {
        if (!is_counted(s)) {
            continue;
        }
        const Ticks frames = routed.hyperperiod() / routed.period(s);
        routed.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
            const Ticks demand = saturate(Wide{frames} * hop.length);
            changes[hop.link].demand += demand;
            changes[hop.link].streams += 1;
            changes[hop.link + links].demand -= demand;
            changes[hop.link + links].streams -= 1;
        });
    }
    std::vector<LinkFigures> links;
    Change running;
    for (LinkId link = 0; link < routed.link_count(); ++link) {
        running.demand += changes[link].demand;
        running.streams += changes[link].streams;
        const bool leads_nowhere = routed.is_chain() && (link + 1) % routed.problem().switches() == 0;
        if (!leads_nowhere) {
            links.push_back({link, static_cast<StreamId>(running.streams), saturate(running.demand)});
        }
    }
    return links;
}

/// Spelt as in a schedule. Streams that share a route share the work of spelling it.
class RouteSpeller {
public:
    explicit RouteSpeller(const Instance& routed) : routed_(routed) {}

    const std::string& operator()(StreamId s) {
        const Problem& problem = routed_.problem();
        const auto [entry, is_new] = texts_.try_emplace(
            problem.is_timed() ? std::pair(routed_.routes().id_of(s), 0U)
                               : std::pair(problem.slots().streams[s].src, problem.slots().streams[s].dst));
        std::string& text = entry->second;
        if (is_new && problem.is_timed()) {
            text = route_text(problem.timed().network, routed_.routes()[s]);
        } else if (is_new) {
            for (const Hop& hop : routed_.footprint(s)) {
                text.append(text.empty() ? "" : "|").append(problem.link_name(hop.link));
            }
        }
        return text;
    }

private:
    const Instance& routed_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::string> texts_;
};

template <typename Cell>
InspectedColumn column_of(std::string_view name, std::size_t rows, Cell&& cell) {
    InspectedColumn column{name};
    column.cells.reserve(rows);
    for (std::uint32_t row = 0; row < rows; ++row) {
        column.cells.emplace_back(cell(row));
    }
    return column;
}

void append_cell(std::string& text, const Json& cell) {
    if (const auto* words = std::get_if<std::string>(&cell.value())) {
        text += csv_cell(*words);
    } else if (const auto* whole = std::get_if<std::int64_t>(&cell.value())) {
        text += fmt::format_int(*whole).c_str();
    } else if (const auto* real = std::get_if<double>(&cell.value())) {
        text += fmt::to_string(*real);
    }
}

}  // namespace

Inspection inspect(const Instance& usual) {
    Inspection inspection{on_fastest_routes(usual), {}, loads_of(usual, [](StreamId) { return true; })};
    inspection.streams.reserve(usual.size());
    for (StreamId s = 0; s < usual.size(); ++s) {
        const Problem& problem = usual.problem();
        inspection.streams.push_back(figures_of(
            inspection.routed, s, problem.is_kept(s) ? problem.kept().times(s) : std::span<const Ticks>()));
    }
    return inspection;
}

Inspection inspect(const Instance& usual, const Schedule& schedule, bool is_valid) {
    const auto times = [&](StreamId s) {
        return s < schedule.size() ? schedule.times(s) : std::span<const Ticks>();
    };
    Inspection inspection{usual.problem().has_several_routes() ? usual.on(schedule.routes()) : usual};
    const Instance& routed = inspection.routed;
    inspection.streams.reserve(routed.size());
    for (StreamId s = 0; s < routed.size(); ++s) {
        inspection.streams.push_back(figures_of(routed, s, times(s)));
    }
    inspection.links = loads_of(routed, [&](StreamId s) { return !times(s).empty(); });
    if (is_valid) {
        const std::vector<std::optional<Ticks>> margins = link_margins(routed, schedule);
        for (LinkFigures& figures : inspection.links) {
            figures.margin = margins[figures.link];
        }
    }
    return inspection;
}

InspectedTable stream_table(const Inspection& inspection) {
    const Problem& problem = inspection.routed.problem();
    const std::vector<StreamFigures>& figures = inspection.streams;
    InspectedTable table;
    const auto add = [&](std::string_view name, auto cell) {
        table.push_back(column_of(name, figures.size(), cell));
    };
    add("stream", [&](StreamId s) { return problem.name(problem.original(s)); });
    if (problem.has_copies()) {
        add("copy", [&](StreamId s) { return s - problem.original(s); });
    }
    add("route", RouteSpeller(inspection.routed));
    add("period", [&](StreamId s) { return problem.period(s); });
    add("latency", [&](StreamId s) { return figures[s].latency; });
    add("deadline", [&](StreamId s) {
        const Ticks deadline = problem.is_timed() ? problem.timed().streams[s].deadline : unbounded;
        return deadline == unbounded ? Json() : Json(deadline);
    });
    add("spare", [&](StreamId s) { return figures[s].spare; });
    add("offset", [&](StreamId s) { return figures[s].offset; });
    add("jitter", [&](StreamId s) { return figures[s].jitter; });
    add("jitter_bound", [&](StreamId s) { return problem.jitter(s); });
    return table;
}

InspectedTable link_table(const Inspection& inspection) {
    const Problem& problem = inspection.routed.problem();
    const std::vector<LinkFigures>& figures = inspection.links;
    InspectedTable table;
    const auto add = [&](std::string_view name, auto cell) {
        table.push_back(column_of(name, figures.size(), [&](std::size_t row) { return cell(figures[row]); }));
    };
    add("link", [&](const LinkFigures& own) { return problem.link_name(own.link); });
    add("streams", [](const LinkFigures& own) { return own.streams; });
    add("load", [&](const LinkFigures& own) {
        return static_cast<double>(own.demand) / static_cast<double>(problem.hyperperiod());
    });
    add("margin", [](const LinkFigures& own) { return own.margin; });
    return table;
}

std::string table_csv(const InspectedTable& table) {
    std::string text;
    for (const InspectedColumn& column : table) {
        text.append(column.name).push_back(',');
    }
    text.back() = '\n';
    for (std::size_t row = 0; row < table.front().cells.size(); ++row) {
        for (const InspectedColumn& column : table) {
            append_cell(text, column.cells[row]);
            text += ',';
        }
        text.back() = '\n';
    }
    return text;
}

Json table_json(InspectedTable table) {
    Json::Array rows;
    rows.reserve(table.front().cells.size());
    for (std::size_t row = 0; row < table.front().cells.size(); ++row) {
        Json::Object members;
        members.reserve(table.size());
        for (InspectedColumn& column : table) {
            members.push_back({std::string(column.name), std::move(column.cells[row])});
        }
        rows.emplace_back(std::move(members));
    }
    return rows;
}

}  // namespace nowait
