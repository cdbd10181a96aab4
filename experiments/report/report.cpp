#include "experiments/report/report.hpp"

#include <fmt/format.h>

#include <set>

#include "core/model/names.hpp"
#include "core/text/csv.hpp"
#include "core/text/markup.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/contest.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/embedded.hpp"
#include "experiments/report/plots.hpp"

namespace nowait {
namespace {

std::string_view style_of(std::string_view cell) {
    if (cell == "INVALID" || cell.starts_with("WRONG") || cell == "crash" || cell == "not confirmed") {
        return " class=bad";
    }
    if (cell == "confirmed") {
        return " class=good";
    }
    const bool says_nothing =
        cell == "0" || cell == "-" || cell == "unknown" || cell == "timeout" || cell == "unsupported";
    return says_nothing ? " class=faint" : "";
}

std::string table_html(const Table& table) {
    std::string html =
        fmt::format("<p class=note>{}</p>\n<div class=scroll><table>\n<tr>", escape_markup(table.note));
    for (const std::string& name : table.header) {
        html += "<th>" + escape_markup(name);
    }
    for (const std::vector<std::string>& row : table.rows) {
        html += "\n<tr>";
        for (const std::string& cell : row) {
            html += fmt::format("<td{}>{}", style_of(cell), escape_markup(cell));
        }
    }
    return html + "\n</table></div>\n";
}

std::string section(const Table& table) {
    return table.rows.empty() ? ""
                              : fmt::format("<h2>{}</h2>\n{}", escape_markup(table.title), table_html(table));
}

std::string figure(const Plot& plot) {
    const auto axis = [](const Plot::Axis& one) {
        return Json::Object{{"label", one.label}, {"log", one.is_logarithmic}};
    };
    Json::Array series;
    for (const auto& [method, points] : plot.series) {
        Json::Array pairs;
        for (const auto& [x, y] : points) {
            pairs.emplace_back(Json::Array{x, y});
        }
        series.emplace_back(Json::Object{{"method", method}, {"points", std::move(pairs)}});
    }
    const Json data = Json::Object{{"x", axis(plot.x)}, {"y", axis(plot.y)}, {"series", std::move(series)}};
    return fmt::format(
        "<figure id={0}><h3>{1}</h3><div class=plot><canvas role=img aria-label=\"{1}\" "
        "data-plot=\"{2}\"></canvas></div>"
        "<figcaption class=note>{3}</figcaption></figure>\n",
        plot.id, plot.title, escape_markup(data.dump()), plot.note);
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
        return html + "<p class='banner good'>No disagreement and no invalid answer.</p>\n";
    }
    html += fmt::format("<div class='banner bad'>{}:<ul>\n", count_of(complaints.size(), "wrong answer"));
    for (const std::string& complaint : complaints) {
        html += "<li>" + escape_markup(complaint) + "\n";
    }
    return html + "</ul></div>\n";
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

void flatten(const Json& json, std::vector<std::string>& keys, std::vector<std::string>& cells,
             const std::string& prefix = "") {
    for (const auto& [key, value] : std::get<Json::Object>(json.value())) {
        if (std::holds_alternative<Json::Object>(value.value())) {
            flatten(value, keys, cells, key == "scope" ? "scope_" : "");
            continue;
        }
        keys.push_back(prefix + key);
        const auto* text = std::get_if<std::string>(&value.value());
        const bool is_null = std::holds_alternative<std::nullptr_t>(value.value());
        cells.push_back(text != nullptr ? csv_cell(*text) : is_null ? "" : value.dump());
    }
}

}  // namespace

std::string records_csv(std::span<const Record> records) {
    std::vector<std::string> keys;
    std::vector<std::string> cells;
    flatten(record_json({}, true), keys, cells);
    std::string csv = fmt::format("{}\n", fmt::join(keys, ","));
    for (const Record& record : records) {
        keys.clear();
        cells.clear();
        flatten(record_json(record, true), keys, cells);
        csv += fmt::format("{}\n", fmt::join(cells, ","));
    }
    return csv;
}

std::string report_html(const Findings& findings) {
    const Runs runs = all_runs(findings.records());
    std::string body =
        overview(findings) + section(claims_table(findings)) + "<h2>Plots</h2>\n<div class=plots>\n";
    for (const Plot& plot : plots_of(findings)) {
        body += figure(plot);
    }
    body += "</div>\n" + section(method_table(findings, runs)) + section(agreement_table(runs)) +
            section(load_table(findings, evaluation(findings, "heuristics"))) +
            section(losses_table(findings, runs)) + section(flowspan_table(runs)) +
            section(strictness_table(findings, runs)) + section(misleading_loads_table(findings, runs)) +
            section(fullness_table(runs)) + "<h2>Records</h2>\n" +
            download_link(records_csv(findings.records()));
    for (const Runs& group : grouped(runs, &Record::group)) {
        const Table table = instance_table(findings, group);
        body += fmt::format("<details{}><summary>{} ({})</summary>\n{}</details>\n",
                            table.rows.size() <= 20 ? " open" : "", escape_markup(table.title),
                            table.rows.size(), table_html(table));
    }
    return fmt::format(
        "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
        "content=\"width=device-width, initial-scale=1\">\n"
        "<link rel=icon href=\"data:,\">\n<title>nowait report</title>\n<style>\n{}</style>\n<h1>nowait "
        "report</h1>\n{}"
        "<p class=note>Written by nowait {}. Plots by Chart.js, copyright Chart.js Contributors, under the "
        "MIT licence.</p>\n"
        "<script>\n{}\n</script>\n<script>\n{}</script>\n</html>\n",
        embedded::report_style, body, embedded::version, embedded::chart_library, embedded::report_script);
}

}  // namespace nowait
