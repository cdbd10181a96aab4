// The page gets the schedule as JSON, in which model.js finds each member explained. It gets no bars, since
// 45,000 streams have millions: the script derives those from the streams' times and routes.
#include "core/pictures/gantt_page.hpp"

#include <fmt/core.h>

#include <map>

#include "core/model/error.hpp"
#include "core/model/line.hpp"
#include "core/pictures/chart_layout.hpp"
#include "core/pictures/page_texts.hpp"
#include "core/text/json.hpp"
#include "core/text/markup.hpp"

namespace nowait {
namespace {

constexpr std::int64_t most_page_streams = 500'000;
constexpr std::int64_t most_page_rows = 8'000'000;
constexpr std::int64_t most_page_links = 100'000;
/// JavaScript's numbers are exact up to 2^53, and the script adds a few times.
constexpr Ticks latest_page_time = Ticks{1} << 50;

void require_at_most(Wide count, std::int64_t limit, std::string_view what) {
    if (count > limit) {
        throw InputError(
            fmt::format("a page has a limit of {} {}; draw a range as SVG instead", limit, what));
    }
}

Json nodes_json(const Problem& problem) {
    Json::Array nodes;
    if (!problem.is_timed()) {
        for (std::uint32_t number = 1; number <= problem.switches(); ++number) {
            nodes.emplace_back(
                Json::Object{{"name", std::to_string(number)}, {"isSwitch", true}, {"place", number}});
        }
        return nodes;
    }
    const Network& network = problem.timed().network;
    const auto shape = find_line(network);
    const Line* line = std::get_if<Line>(&shape);
    for (NodeId node = 0; node < network.nodes().size(); ++node) {
        nodes.emplace_back(Json::Object{{"name", printable(network.nodes()[node])},
                                        {"isSwitch", network.is_switch(node)},
                                        {"place", line != nullptr ? line->position[node] : 0}});
    }
    return nodes;
}

/// Nothing for the two links of the slot model that lead nowhere.
std::optional<std::pair<NodeId, NodeId>> ends_of(const Problem& problem, LinkId id) {
    if (problem.is_timed()) {
        const Link& link = problem.timed().network.links()[id];
        return std::pair(link.from, link.to);
    }
    const std::uint32_t switches = problem.switches();
    if ((id + 1) % switches == 0) {
        return std::nullopt;
    }
    return id < switches ? std::pair(id, id + 1) : std::pair(2 * switches - 1 - id, 2 * switches - 2 - id);
}

Json links_json(const Problem& problem, const PageBasics& basics) {
    Json::Array links;
    for (LinkId id = 0; id < problem.link_count(); ++id) {
        const auto ends = ends_of(problem, id);
        const double load =
            static_cast<double>(basics.demands[id]) / static_cast<double>(problem.hyperperiod());
        links.push_back(ends ? Json(Json::Object{{"name", printable(problem.link_name(id))},
                                                 {"from", ends->first},
                                                 {"to", ends->second},
                                                 {"load", load},
                                                 {"isOverloaded", basics.demands[id] > problem.hyperperiod()},
                                                 {"margin", basics.margins[id]}})
                             : Json());
    }
    return links;
}

Json rows_json(const Problem& problem, const std::vector<Ticks>& demands) {
    std::vector<LinkId> used;
    for (LinkId id = 0; id < problem.link_count(); ++id) {
        if (demands[id] > 0) {
            used.push_back(id);
        }
    }
    const std::vector<LinkId> rows = row_order(problem, std::move(used));
    return Json::Array(rows.begin(), rows.end());
}

/// Numbers the distinct values in the order of their first use, so that the page holds each only once.
template <typename Value>
class Catalogue {
public:
    std::size_t number_of(Value value) {
        const auto [entry, is_new] = numbers_.try_emplace(std::move(value), numbers_.size());
        if (is_new) {
            values_.push_back(&entry->first);
        }
        return entry->second;
    }

    [[nodiscard]] const std::vector<const Value*>& values() const { return values_; }

private:
    std::map<Value, std::size_t> numbers_;
    std::vector<const Value*> values_;
};

std::vector<Ticks> runs_of(const Footprint& footprint) {
    std::vector<Ticks> runs;
    footprint.for_each_run([&](const Hop& hop, std::uint32_t links) {
        runs.insert(runs.end(), {hop.link, hop.start, hop.length, links});
    });
    return runs;
}

/// The stream's facts that the script does not compute with, in words.
std::string facts_of(const Problem& problem, StreamId s) {
    if (!problem.is_timed()) {
        return "";
    }
    const TimedStream& stream = problem.timed().streams[s];
    return fmt::format("{} B{}", stream.bytes, requirements_of(problem, s));
}

void add_streams(const Instance& instance, const PageBasics& basics, Json& data) {
    const Problem& problem = instance.problem();
    Catalogue<std::vector<Ticks>> routes;
    Catalogue<std::string> facts;
    Json::Array streams;
    for (StreamId s = 0; s < instance.size(); ++s) {
        require_at_most(instance.period(s), latest_page_time, "ticks in a period");
        const Ticks deadline = problem.is_timed() ? problem.timed().streams[s].deadline : unbounded;
        streams.emplace_back(Json::Array{
            printable(instance.name(s)), instance.period(s), routes.number_of(runs_of(instance.footprint(s))),
            facts.number_of(facts_of(problem, s)), instance.latency(s),
            deadline == unbounded ? Json() : Json(deadline), basics.spares[s], s - problem.original(s)});
    }
    Json::Array route_list;
    for (const std::vector<Ticks>* runs : routes.values()) {
        route_list.emplace_back(Json::Array(runs->begin(), runs->end()));
    }
    Json::Array fact_list;
    for (const std::string* text : facts.values()) {
        fact_list.emplace_back(*text);
    }
    data.add("streams", std::move(streams));
    data.add("routes", std::move(route_list));
    data.add("facts", std::move(fact_list));
}

Json common_json(const Instance& instance, const PageBasics& basics, bool has_bars) {
    const Problem& problem = instance.problem();
    require_at_most(problem.size(), most_page_streams, "streams");
    require_at_most(problem.link_count(), most_page_links, "links");
    Json::Array notes(basics.notes.begin(), basics.notes.end());
    if (std::string note = what_bars_include(problem); has_bars && !note.empty()) {
        notes.emplace_back(std::move(note));
    }
    Json data = Json::Object{{"title", printable(basics.title)},
                             {"notes", std::move(notes)},
                             {"isTimed", problem.is_timed()},
                             {"hyperperiod", problem.hyperperiod()},
                             {"nodes", nodes_json(problem)},
                             {"links", links_json(problem, basics)},
                             {"rows", rows_json(problem, basics.demands)}};
    add_streams(instance, basics, data);
    return data;
}

/// Each row's `time - frame * period`, as its difference from that of the row before, which is mostly short.
Json offsets_json(const Instance& instance, const Schedule& schedule) {
    require_at_most(schedule.rows(), most_page_rows, "rows in a schedule");
    Json::Array streams;
    for (StreamId s = 0; s < instance.size(); ++s) {
        const std::span<const Ticks> times = schedule.times(s);
        require_at_most(Wide{instance.period(s)} * times.size(), latest_page_time,
                        "ticks before a stream repeats");
        Json::Array steps;
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            require_at_most(std::abs(times[frame]), latest_page_time, "ticks in an injection time");
            steps.emplace_back(frame == 0 ? times[0] : times[frame] - times[frame - 1] - instance.period(s));
        }
        streams.emplace_back(std::move(steps));
    }
    return streams;
}

Json gates_json(std::span<const PortGates> gates) {
    Json::Array ports;
    for (const PortGates& port : gates) {
        Json::Array windows;
        Ticks last_end = 0;
        for (const auto& [time, classes] : port.openings) {
            windows.insert(windows.end(), {time.begin - last_end, time.length(), classes});
            last_end = time.end;
        }
        Json& entry = ports.emplace_back(Json::Object{{"link", port.link}, {"cycle", port.cycle}});
        entry.add("windows", std::move(windows));
    }
    return ports;
}

Json faults_json(std::span<const Fault> faults) {
    Json::Array list;
    for (const Fault& fault : faults) {
        list.emplace_back(Json::Object{{"kind", fault.kind},
                                       {"message", fault.message},
                                       {"stream", fault.stream},
                                       {"other", fault.other},
                                       {"link", fault.link},
                                       {"time", fault.time}});
    }
    return list;
}

std::string page_around(const Json& data, const PageBasics& basics) {
    // Without "<", no name can end the element that holds the data.
    std::string inert;
    for (const char c : data.dump()) {
        if (c == '<') {
            inert += "\\u003c";
        } else {
            inert += c;
        }
    }
    return fmt::format(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" "
        "content=\"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n"
        "<title>{}</title>\n<style>\n{}</style>\n{}"
        "<script id=\"data\" type=\"application/json\">{}</script>\n"
        "<script>\n{}\n</script>\n<script>\n\"use strict\";\n{}</script>\n</html>\n",
        escape_markup(basics.title), embedded::page_style, embedded::page_body, inert, embedded::d3_modules,
        embedded::page_script);
}

}  // namespace

std::string schedule_page(const Instance& instance, const Schedule& schedule, std::span<const Fault> faults,
                          std::span<const PortGates> gates, const PageBasics& basics,
                          const GanttOptions& options) {
    Json data = common_json(instance, basics, true);
    data.add("offsets", offsets_json(instance, schedule));
    const Range range = range_to_draw(instance, schedule, faults, options);
    require_at_most(range.end, latest_page_time, "ticks on its time axis");
    const Ticks cycle = drawn_cycle(instance, schedule);
    data.add("cycle", cycle);
    data.add("axisEnd", std::max(range.end, std::min(cycle, latest_page_time)));
    data.add("range", Json::Array{range.begin, range.end});
    data.add("gates", gates_json(gates));
    data.add("faults", faults_json(faults));
    return page_around(data, basics);
}

std::string blame_page(const Instance& instance, const Blame& blame, const PageBasics& basics) {
    Json data = common_json(instance, basics, false);
    data.add("blame", Json::Object{{"verdict", blame.verdict},
                                   {"reason", blame.reason},
                                   {"streams", Json::Array(blame.streams.begin(), blame.streams.end())},
                                   {"links", Json::Array(blame.links.begin(), blame.links.end())}});
    return page_around(data, basics);
}

}  // namespace nowait
