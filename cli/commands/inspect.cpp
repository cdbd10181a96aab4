#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/text/csv.hpp"
#include "core/text/output_file.hpp"
#include "core/text/table.hpp"
#include "solver/inspection.hpp"

namespace nowait::cli {
namespace {

constexpr std::array<std::string_view, 2> table_files{"streams.csv", "links.csv"};

/// The places of the `count` rows with the least keys, in that order.
template <typename Row, typename Key>
std::vector<std::uint32_t> tightest(const std::vector<Row>& rows, std::size_t count, const Key& key) {
    std::vector<std::uint32_t> places(rows.size());
    std::iota(places.begin(), places.end(), 0);
    count = std::min(count, rows.size());
    std::ranges::partial_sort(places, places.begin() + static_cast<std::ptrdiff_t>(count), {},
                              [&](std::uint32_t place) { return std::pair(key(rows[place]), place); });
    places.resize(count);
    return places;
}

std::string ticks_cell(const std::optional<Ticks>& ticks) {
    return ticks && *ticks != unbounded ? std::to_string(*ticks) : "-";
}

/// "a>s1>s2>b" for a short path, and else its ends and its length.
std::string short_route_text(const Instance& routed, StreamId s) {
    constexpr std::size_t longest_shown = 48;
    const Problem& problem = routed.problem();
    if (!problem.is_timed()) {
        return fmt::format("{} to {}", problem.slots().streams[s].src, problem.slots().streams[s].dst);
    }
    const Network& network = problem.timed().network;
    const Path& path = problem.timed().path_of(s);
    std::string text(network.nodes()[path.talker]);
    for (const LinkId link : routed.routes()[s]) {
        text.append(">")
            .append(network.nodes()[network.links()[link].to])
            .append(network.parallel_suffix(link));
    }
    const bool is_unicast = path.listeners.size() == 1;
    if (is_unicast && text.size() <= longest_shown) {
        return text;
    }
    return fmt::format("{} to {} over {}", network.nodes()[path.talker],
                       is_unicast ? std::string(network.nodes()[path.listeners[0]])
                                  : count_of(path.listeners.size(), "listener"),
                       count_of(routed.routes()[s].size(), "link"));
}

/// Takes out the columns that have no value in any row.
std::string text_of_filled_columns(Table table) {
    for (std::size_t column = table.header.size(); column-- > 1;) {
        if (std::ranges::all_of(table.rows, [&](const auto& row) { return row[column] == "-"; })) {
            const auto at = static_cast<std::ptrdiff_t>(column);
            table.header.erase(table.header.begin() + at);
            std::ranges::for_each(table.rows, [&](auto& row) { row.erase(row.begin() + at); });
        }
    }
    return table_text(table);
}

std::string tightest_streams(const Inspection& inspection, std::size_t count) {
    const Problem& problem = inspection.routed.problem();
    const std::vector<StreamFigures>& streams = inspection.streams;
    const bool has_bounds =
        std::ranges::any_of(streams, [](const auto& own) { return own.spare.has_value(); });
    Table table{
        .title = fmt::format("streams with the {}, in {}",
                             has_bounds ? "least time to spare" : "longest latency", problem.time_unit()),
        .header = {"stream", "latency", "deadline", "spare", "jitter", "route"}};
    const auto key = [](const StreamFigures& own) {
        return std::pair(own.spare.value_or(unbounded), -own.latency);
    };
    for (const StreamId s : tightest(streams, count, key)) {
        table.rows.push_back(
            {std::string(problem.name(s)), ticks_cell(streams[s].latency),
             ticks_cell(problem.is_timed() ? problem.timed().streams[s].deadline : unbounded),
             ticks_cell(streams[s].spare), ticks_cell(streams[s].jitter),
             short_route_text(inspection.routed, s)});
    }
    return text_of_filled_columns(std::move(table));
}

std::string fullest_links_text(const Inspection& inspection, std::size_t count, std::string title) {
    const Problem& problem = inspection.routed.problem();
    const auto key = [](const LinkFigures& own) { return -own.demand; };
    Table table{.title = std::move(title),
                .header = {std::string(problem.link_noun()), "load", "streams", "margin"}};
    for (const std::uint32_t place : tightest(inspection.links, count, key)) {
        if (const LinkFigures& own = inspection.links[place]; own.streams > 0) {
            table.rows.push_back({problem.link_name(own.link), percent(own.demand, problem.hyperperiod()),
                                  std::to_string(own.streams), ticks_cell(own.margin)});
        }
    }
    return text_of_filled_columns(std::move(table));
}

std::string tightest_text(const Inspection& inspection, std::size_t count, bool has_schedule) {
    const Problem& problem = inspection.routed.problem();
    const std::vector<LinkFigures>& links = inspection.links;
    const bool has_margins =
        std::ranges::any_of(links, [](const auto& own) { return own.margin.has_value(); });
    const std::string where = !has_schedule && problem.may_reroute() ? " on the shortest routes" : "";
    const std::string unit = has_margins ? fmt::format(", with margins in {}", problem.time_unit()) : "";
    std::string text = tightest_streams(inspection, count) +
                       fullest_links_text(inspection, count,
                                          fmt::format("fullest {}s{}{}", problem.link_noun(), where, unit));
    const auto by_margin = [](const LinkFigures& own) {
        return std::pair(own.margin.value_or(unbounded), -own.demand);
    };
    if (has_margins) {
        const LinkFigures& least = links[tightest(links, 1, by_margin).front()];
        text += fmt::format("least margin: {} {}, on {}\n", ticks_cell(least.margin), problem.time_unit(),
                            printable(problem.link_name(least.link)));
    }
    const auto late =
        std::ranges::count_if(inspection.streams, [](const auto& own) { return own.spare.value_or(0) < 0; });
    const auto overloaded =
        std::ranges::count_if(links, [&](const auto& own) { return own.demand > problem.hyperperiod(); });
    if (late + overloaded > 0) {
        text += fmt::format("{} and {}\n", count_of(late, "late stream"),
                            count_of(overloaded, fmt::format("overloaded {}", problem.link_noun())));
    }
    return text + size_text(problem) + '\n';
}

StatedSchedule schedule_to_inspect(const Arguments& arguments, const Problem& problem) {
    const TextFile file = read_text(arguments.operands()[1], warn);
    if (file.is_json() && !has_header(file, {"stream", "frame"})) {
        throw InputError(fmt::format(
            "{}: this is JSON and no schedule; give the file that 'nowait solve -o' writes, or none",
            file.name));
    }
    return schedule_from(arguments, problem, file);
}

Exit run_inspect(const Arguments& arguments) {
    const bool has_schedule = arguments.operands().size() > 1;
    for (const std::string_view option : {"routes", "partial"}) {
        if (arguments.has(option) && !has_schedule) {
            throw InputError(fmt::format("--{} has no effect without a schedule", option));
        }
    }
    const std::string folder = arguments.text("out");
    for (const std::string_view name : table_files) {
        protect_inputs(arguments, arguments.has("out") ? fmt::format("{}/{}", folder, name) : "");
    }
    const auto count =
        static_cast<std::size_t>(arguments.number("top", Quantity::count, 1, unbounded).value_or(10));

    const Instance usual = instance_from(arguments);
    const StatedSchedule stated =
        has_schedule ? schedule_to_inspect(arguments, usual.problem()) : StatedSchedule();
    const bool is_valid = stated.faults.empty();
    const Inspection inspection = has_schedule ? inspect(usual, stated.schedule, is_valid) : inspect(usual);

    const bool needs_tables = arguments.has("out") || arguments.has("json");
    InspectedTable streams = needs_tables ? stream_table(inspection) : InspectedTable();
    InspectedTable links = needs_tables ? link_table(inspection) : InspectedTable();
    if (arguments.has("out")) {
        write_documents(folder, std::array{Document{std::string(table_files[0]), table_csv(streams)},
                                           Document{std::string(table_files[1]), table_csv(links)}});
    }
    if (arguments.has("json")) {
        Json answer = Json::Object{{"valid", has_schedule ? Json(is_valid) : Json()},
                                   {"hyperperiod", usual.hyperperiod()},
                                   {"unit", usual.problem().time_unit()}};
        answer.add("streams", table_json(std::move(streams)));
        answer.add("links", table_json(std::move(links)));
        fmt::print("{}\n", answer.dump());
    } else {
        fmt::print("{}{}", tightest_text(inspection, count, has_schedule),
                   arguments.has("out") ? fmt::format("wrote {} and {} to {}\n", table_files[0],
                                                      table_files[1], printable(folder))
                                        : "");
    }
    if (!is_valid) {
        print_faults(arguments.has("json") ? stderr : stdout, stated.faults);
    }
    return is_valid ? Exit::yes : Exit::no;
}

}  // namespace

Command inspect_command() {
    return {
        "inspect",
        "INSTANCE [SCHEDULE]",
        "Tabulate latencies, loads and what is left to spare",
        "Prints the streams with the least time to spare and the fullest links. Without a schedule, it gives "
        "each stream's least latency, and the loads on the shortest routes. An invalid schedule is "
        "tabulated without margins, and gives exit code 1.",
        Options{{"out", "DIR", "Write all streams to streams.csv there, and all links to links.csv."},
                {"top", "N", "How many streams and links to print. Default: 10."},
                {"partial", "", "Accept a schedule that leaves streams out."}} +
            instance_options() + Options{keep_option(), routes_option(), json_option()},
        {"nowait inspect examples/six-car/streams.csv --network examples/six-car/topology.csv",
         "nowait inspect examples/metro.csv schedule.csv --out tables"},
        run_inspect};
}

}  // namespace nowait::cli
