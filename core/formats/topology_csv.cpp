// Topologies as tables, with a row per link or per cable.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/formats/column_words.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Bare numbers beyond these are likely meant in Mbit/s and in microseconds.
constexpr std::int64_t doubtful_rate = 100 * gigabit;
constexpr Ticks least_likely_processing = 100;
constexpr Ticks least_likely_propagation = 10;

constexpr std::string_view link_or_ends = "link/from+to";

/// A list of messages may well have a source, a destination and a bandwidth too.
TextFile without_sheets_of_streams(const TextFile& workbook) {
    TextFile rest{workbook.name, "", workbook.warn};
    for (const auto& sheet : workbook.sheets) {
        if (!has_header({.sheets = {sheet}}, {"src", "dst", "period"}, column_words())) {
            rest.sheets.push_back(sheet);
        }
    }
    return rest;
}

class TopologyReader {
public:
    explicit TopologyReader(const TextFile& file)
        : csv_(file, {link_or_ends, "rate"},
               {"from", "to", "q_num", "t_proc", "t_prop", "forwards", "header", "entries", "device"},
               column_words()) {}

    [[nodiscard]] const CsvReader& csv() const { return csv_; }

    Network read() && {
        while (csv_.next()) {
            read_row();
        }
        csv_.warn_of_total_rows(network_.nodes(), false);
        add_links();
        network_.infer_switches();
        for (const auto& [node, is_switch] : stated_forwarding_) {
            network_.set_switch(node, is_switch);
        }
        if (!csv_.has(forwards)) {
            network_.note_switches_are_guessed();
        }
        warn_of_quicker_ways_back();
        return std::move(network_);
    }

private:
    enum Column { link, rate, from, to, q_num, t_proc, t_prop, forwards, header, entries, device };

    struct Row {
        Link link;
        std::size_t line = 0;
        bool is_cable = false;
    };

    LinkEnds ends() {
        const bool has_ends = csv_.has(from) && csv_.has(to);
        if (has_ends && csv_.text(link).empty()) {
            return {std::string(csv_.name(from)), std::string(csv_.name(to)), true};
        }
        if (const Column unused = csv_.has(from) ? from : to; csv_.has(unused)) {
            warn_once(unused, "it is passed over where a row has a link");
        }
        return read_link_ends(csv_, link);
    }

    void read_row() {
        const LinkEnds named = ends();
        const auto delay_in = [&](Column column) {
            return csv_.optional_number(column, Quantity::time, 0, limits::delay).value_or(0);
        };
        const Link own{
            .from = network_.add_node(named.from),
            .to = network_.add_node(named.to),
            .bits_per_second = csv_.number(rate, Quantity::rate, 1, limits::bits_per_second),
            .propagation = delay_in(t_prop),
            .processing = delay_in(t_proc),
            .header_bytes = csv_.optional_number(header, Quantity::size, 0, limits::frame_bytes),
            .queues = static_cast<int>(csv_.optional_number(q_num, Quantity::count, 1, 65'536).value_or(8)),
            .max_gate_entries = csv_.optional_number(entries, Quantity::count, 1, limits::gate_windows)};
        if (own.from == own.to) {
            csv_.warn(self_loop_warning(named.from));
            return;
        }
        if (rows_.size() >= limits::links) {
            csv_.fail(fmt::format("the network exceeds the limit of {} links", limits::links));
        }
        doubt_bare_numbers(own);
        read_node_columns(own, named);
        rows_.push_back({own, csv_.line(), named.is_cable});
    }

    void doubt_bare_numbers(const Link& own) {
        if (own.bits_per_second >= doubtful_rate && csv_.is_bare(rate)) {
            warn_once(rate, fmt::format(
                                "{} has no unit, and is read as {} Gbit/s; if it is in Mbit/s, say so in "
                                "the cell or the header",
                                quote(csv_.text(rate)), static_cast<double>(own.bits_per_second) / gigabit));
        }
        const auto doubt_delay = [&](Column column, Ticks delay, Ticks least_likely) {
            if (delay > 0 && delay < least_likely && csv_.is_bare(column)) {
                warn_once(column,
                          fmt::format("{} has no unit, and is read as {} ns; if it is in us, say so in the "
                                      "cell or the header",
                                      quote(csv_.text(column)), delay));
            }
        };
        doubt_delay(t_proc, own.processing, least_likely_processing);
        doubt_delay(t_prop, own.propagation, least_likely_propagation);
    }

    /// These two are about one end of the row, also where it is a cable.
    void read_node_columns(const Link& own, const LinkEnds& named) {
        const std::optional<bool> says = csv_.optional_boolean(forwards);
        if (says && stated_forwarding_.try_emplace(own.to, *says).first->second != *says) {
            csv_.fail(forwards, fmt::format("an earlier row says the opposite of {}, the link's far end",
                                            quote(named.to)));
        }
        if (const std::string_view name = csv_.text(device); !CsvReader::is_blank(name)) {
            if (const std::string_view known = network_.device(own.from); !known.empty() && known != name) {
                csv_.fail(device, fmt::format("an earlier row says that {}, the link's near end, is {}",
                                              quote(named.from), quote(known)));
            }
            network_.set_device(own.from, name, csv_.place());
        }
    }

    /// The k-th row from a to b and the k-th from b to a are the two directions of one cable.
    void add_links() {
        std::map<std::pair<NodeId, NodeId>, std::size_t> rows_between;
        if (std::ranges::any_of(rows_, &Row::is_cable)) {
            for (const Row& row : rows_) {
                ++rows_between[{row.link.from, row.link.to}];
            }
        }
        for (const Row& row : rows_) {
            try {
                add_link(row);
                Link back = row.link;
                std::swap(back.from, back.to);
                if (row.is_cable &&
                    network_.links_between(back.to, back.from).size() > rows_between[{back.from, back.to}]) {
                    ways_back_.emplace_back(network_.add_link(back), row.line);
                }
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}: {}", csv_.place_of(row.line), error.what()));
            }
        }
    }

    void add_link(const Row& row) {
        const LinkId id = network_.add_link(row.link);
        if (network_.find_link(row.link.from, row.link.to) != id) {
            csv_.warn_at(
                row.line,
                fmt::format("an earlier row also leads from {} to {}, so this is the parallel link {}",
                            quote(network_.nodes()[row.link.from]), quote(network_.nodes()[row.link.to]),
                            printable(network_.link_name(id))));
        }
    }

    /// Whoever thinks of `t_proc` as the time at `to` leaves it blank on the cable from a switch to a
    /// station. The way back would then cross the switch in no time.
    void warn_of_quicker_ways_back() const {
        std::vector<Ticks> slowest(network_.nodes().size());
        for (const Link& own : network_.links()) {
            slowest[own.to] = std::max(slowest[own.to], own.processing);
        }
        for (const auto& [id, line] : ways_back_) {
            const Link& back = network_.links()[id];
            if (network_.is_switch(back.to) && back.processing == 0 && slowest[back.to] > 0) {
                csv_.warn_at(
                    line, fmt::format(
                              "a cable's t_proc holds at both ends, so {} takes no time for frames from {}, "
                              "but {} ns for others",
                              quote(network_.nodes()[back.to]), quote(network_.nodes()[back.from]),
                              slowest[back.to]));
                return;
            }
        }
    }

    void warn_once(Column column, std::string_view cause) {
        if (std::ranges::count(warned_of_, column) == 0) {
            warned_of_.push_back(column);
            csv_.warn(column, cause);
        }
    }

    CsvReader csv_;
    Network network_;
    std::vector<Row> rows_;
    std::map<NodeId, bool> stated_forwarding_;
    /// The links that have no row of their own, each with the line of its cable.
    std::vector<std::pair<LinkId, std::size_t>> ways_back_;
    std::vector<Column> warned_of_;
};

/// Calls `work` with the file, or with those of a workbook's sheets that may hold a topology.
template <typename Work>
auto with_topology_table(const TextFile& file, const Work& work) {
    if (!file.is_workbook()) {
        return work(file);
    }
    const TextFile rest = without_sheets_of_streams(file);
    if (!rest.is_workbook()) {
        throw InputError(fmt::format(
            "{}: the workbook has no sheet of cables, with the columns from, to and rate", file.name));
    }
    return work(rest);
}

}  // namespace

Network read_tsnkit_topology(const TextFile& file) {
    return with_topology_table(file, [](const TextFile& table) { return TopologyReader(table).read(); });
}

bool has_topology_header(const TextFile& file) {
    return file.is_workbook()
               ? has_header(without_sheets_of_streams(file), {link_or_ends, "rate"}, column_words())
               : has_header(file, {link_or_ends, "rate"}, column_words());
}

TableForm topology_form(const TextFile& file) {
    return with_topology_table(file,
                               [](const TextFile& table) { return TopologyReader(table).csv().form(); });
}

}  // namespace nowait
