#include "experiments/report/report.hpp"

#include <fmt/format.h>

#include <set>

#include "core/model/names.hpp"
#include "core/text/markup.hpp"
#include "experiments/analysis/grouping.hpp"
#include "experiments/embedded.hpp"
#include "experiments/report/chart_licence.hpp"
#include "experiments/report/plots.hpp"
#include "experiments/report/sheets.hpp"

namespace nowait {
namespace {

std::string_view style_of(std::string_view cell) {
    if (cell == "INVALID" || cell.starts_with("WRONG") || cell == "crash" || cell == "not confirmed") {
        return " class=bad";
    }
    if (cell == "confirmed") {
        return " class=good";
    }
    const bool is_faint =
        cell == "0" || cell == "-" || cell == "unknown" || cell == "timeout" || cell == "unsupported";
    return is_faint ? " class=faint" : "";
}

std::string table_html(const Table& table) {
    std::string html = fmt::format("<p class=note>{}</p>\n<div class=scroll><table>\n<thead><tr>",
                                   escape_markup(table.note));
    for (const std::string& name : table.header) {
        html += "<th><button>" + escape_markup(name) + "</button>";
    }
    html += "\n<tbody>";
    for (const std::vector<std::string>& row : table.rows) {
        html += "\n<tr>";
        for (const std::string& cell : row) {
            html += fmt::format("<td{}>{}", style_of(cell), escape_markup(cell));
        }
    }
    return html + "\n</table></div>\n";
}

std::string section(const Sheet& sheet) {
    return fmt::format("<h2>{}</h2>\n{}", escape_markup(sheet.table.title), table_html(sheet.table));
}

Json axis_json(const Plot::Axis& axis) {
    return Json::Object{{"label", axis.label},
                        {"log", axis.is_logarithmic},
                        {"low", axis.low},
                        {"high", axis.high},
                        {"categories", Json::Array(axis.categories.begin(), axis.categories.end())}};
}

Json series_json(const Plot::Series& series) {
    Json::Array lines;
    for (const Plot::Line& line : series.lines) {
        Json::Array points;
        for (const auto& [x, y, name] : line) {
            points.emplace_back(Json::Array{x, y, name});
        }
        lines.emplace_back(std::move(points));
    }
    const Look& look = series.look;
    return Json::Object{
        {"label", series.label},    {"colour", look.colour},    {"marker", static_cast<int>(look.marker)},
        {"hollow", look.is_hollow}, {"dashed", look.is_dashed}, {"marker_interval", series.marker_interval()},
        {"lines", std::move(lines)}};
}

/// Shows one of `plots`, which the reader chooses if there are several.
std::string figure(std::string_view id, std::span<const Plot> plots) {
    Json::Array data;
    std::string choices;
    for (const Plot& plot : plots) {
        Json::Array series;
        std::ranges::transform(plot.series, std::back_inserter(series), series_json);
        data.emplace_back(Json::Object{{"note", plot.note},
                                       {"x", axis_json(plot.x)},
                                       {"y", axis_json(plot.y)},
                                       {"diagonal", plot.has_diagonal},
                                       {"series", std::move(series)}});
        choices += "<option>" + escape_markup(plot.title);
    }
    const std::string title = escape_markup(plots.front().title);
    return fmt::format(
        "<figure id={} data-plots=\"{}\"><h3>{}</h3><div class=plot><canvas role=img "
        "aria-label=\"{}\"></canvas></div>"
        "<figcaption class=note></figcaption></figure>\n",
        id, escape_markup(Json(std::move(data)).dump()),
        plots.size() > 1 ? "<select aria-label=\"Two methods\">" + choices + "</select>" : title,
        plots.size() > 1 ? "The times of two methods" : title);
}

std::string plots_section(const Findings& findings) {
    std::string figures;
    for (const Plot& plot : plots_of(findings)) {
        figures += figure(plot.id, {&plot, 1});
    }
    if (const std::vector<Plot> scatters = scatter_plots_of(findings); !scatters.empty()) {
        figures += figure("scatter", scatters);
    }
    return figures.empty() ? "" : "<h2>Plots</h2>\n<div class=plots>\n" + figures + "</div>\n";
}

std::string instances_section(const Findings& findings) {
    constexpr std::size_t most_rows_unfolded = 20;
    const std::vector<Sheet> sheets = instance_sheets(findings);
    std::string html =
        "<h2>Each instance</h2>\n<p><input id=filter type=search size=40 aria-label=Filter "
        "placeholder=\"Filter by words, such as timeout or crash\">\n"
        "<span class=note>A click on a column's heading sorts by it.</span></p>\n";
    for (const auto& [id, table] : sheets) {
        html += fmt::format(
            "<details class=instances data-group={}{}><summary>{} "
            "(<output>{}</output>)</summary>\n{}</details>\n",
            id, sheets.size() == 1 || table.rows.size() <= most_rows_unfolded ? " open" : "",
            escape_markup(table.title), table.rows.size(), table_html(table));
    }
    return html;
}

/// The external solvers are the subject, if there are any.
std::string heading_of(const Runs& runs) {
    constexpr std::size_t most_named = 4;
    const auto names = [](const Runs& own, std::string_view noun) {
        const std::vector<std::string> methods = methods_in(own);
        return methods.size() > most_named ? count_of(methods.size(), noun)
                                           : fmt::format("{}", fmt::join(methods, ", "));
    };
    const Runs external = runs_where(runs, [](const Record& run) { return !run.command.empty(); });
    const Runs others = runs_where(runs, [](const Record& run) { return run.command.empty(); });
    if (runs.empty()) {
        return "No runs";
    }
    return external.empty() || others.empty()
               ? "Results of " + names(runs, "method")
               : names(external, "external solver") + " against " + names(others, "other method");
}

std::string banner(const std::vector<std::string>& lines, std::string_view noun) {
    constexpr std::size_t most_unfolded = 10;
    if (lines.empty()) {
        return "";
    }
    std::string html =
        fmt::format("<details class='banner bad'{}><summary>{}</summary><ul>\n",
                    lines.size() <= most_unfolded ? " open" : "", count_of(lines.size(), noun));
    for (const std::string& line : lines) {
        html += "<li>" + escape_markup(line) + "\n";
    }
    return html + "</ul></details>\n";
}

std::string overview(const Findings& findings) {
    const Runs runs = all_runs(findings.records());
    const auto distinct = [&](std::string Record::*field) {
        std::set<std::string> values;
        for (const Record* run : runs) {
            values.insert((run->*field).empty() ? "unknown" : escape_markup(run->*field));
        }
        return fmt::format("{}", fmt::join(values, ", "));
    };
    std::string html = fmt::format(
        "<p class=note>{} on {}. Commit: {}. CPU: {}.</p>\n", count_of(runs.size(), "run"),
        count_of(by_instance(runs).size(), "instance"), distinct(&Record::commit), distinct(&Record::cpu));
    const std::vector<std::string> complaints = findings.complaints();
    if (complaints.empty()) {
        html += "<p class='banner good'>No disagreement and no invalid answer.</p>\n";
    }
    return html + banner(complaints, "wrong answer") + banner(findings.crashes(), "crashed run");
}

/// The link holds the file itself, so it works without scripts.
std::string download_link(const std::string& csv) {
    std::string html = "<p><a download=runs.csv href=\"data:text/csv;charset=utf-8,";
    for (const char c : csv) {
        const auto byte = static_cast<unsigned char>(c);
        const bool is_plain =
            std::isalnum(byte) != 0 || std::string_view(",.-_/:").find(c) != std::string_view::npos;
        html += is_plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
    }
    return html + "\">Download all records as CSV</a></p>\n";
}

}  // namespace

std::string report_html(const Findings& findings) {
    // The plots follow the table of methods, which says who is who.
    std::string body = overview(findings);
    for (const Sheet& sheet : summary_sheets(findings)) {
        body += section(sheet) + (sheet.id == "methods" ? plots_section(findings) : "");
    }
    body += instances_section(findings) + download_link(records_csv(findings.records()));
    return fmt::format(
        "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
        "content=\"width=device-width, initial-scale=1\">\n"
        "<link rel=icon href=\"data:,\">\n<title>{0} - nowait "
        "report</title>\n<style>\n{1}</style>\n<h1>{0}</h1>\n{2}"
        "<details class=note><summary>Written by nowait {3}. The plots are drawn by Chart.js, under this "
        "licence.</summary>\n<pre>{4}</pre></details>\n"
        "<script>\n{5}\n</script>\n<script>\n{6}</script>\n</html>\n",
        escape_markup(heading_of(all_runs(findings.records()))), embedded::report_style, body,
        embedded::version, chart_licence, embedded::chart_library, embedded::report_script);
}

}  // namespace nowait
