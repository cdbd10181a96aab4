#include "experiments/report/sheets.hpp"

#include <fmt/format.h>

#include "core/text/csv.hpp"
#include "experiments/analysis/capacity.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/contest.hpp"
#include "experiments/analysis/gaps.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/runner/file_stem.hpp"

namespace nowait {
namespace {

/// A list stays JSON, whose commas need quotes.
std::string csv_value(const Json& value) {
    return std::holds_alternative<Json::Array>(value.value()) ? csv_cell(value.dump()) : value.dump();
}

void flatten(const Json& json, std::vector<std::string>& keys, std::vector<std::string>& cells,
             const std::string& prefix = "") {
    for (const auto& [key, value] : std::get<Json::Object>(json.value())) {
        if (std::holds_alternative<Json::Object>(value.value())) {
            flatten(value, keys, cells, key == "options" || key == "limits" ? "" : key + "_");
            continue;
        }
        keys.push_back(prefix + key);
        const auto* text = std::get_if<std::string>(&value.value());
        const bool is_null = std::holds_alternative<std::nullptr_t>(value.value());
        cells.push_back(text != nullptr ? csv_cell(*text) : is_null ? "" : csv_value(value));
    }
}

std::string csv_line(std::vector<std::string> cells) {
    for (std::string& cell : cells) {
        cell = cell == "-" ? "" : csv_cell(cell);
    }
    return fmt::format("{}\n", fmt::join(cells, ","));
}

}  // namespace

std::vector<Sheet> summary_sheets(const Findings& findings) {
    const Runs runs = all_runs(findings.records());
    std::vector<Sheet> sheets{{"claims", claims_table(findings)},
                              {"methods", method_table(findings, runs)},
                              {"capacity", capacity_table(runs)},
                              {"gaps", gap_table(findings, runs)},
                              {"agreement", agreement_table(runs)},
                              {"load", load_table(findings, evaluation(findings, "heuristics"))},
                              {"against-nowait", losses_table(findings, without_objective(runs))},
                              {"flowspan", flowspan_table(without_objective(runs))},
                              {"strictness", strictness_table(findings, runs)},
                              {"periods", misleading_loads_table(findings, runs)},
                              {"fullness", fullness_table(runs)},
                              {"workers", worker_table(runs)},
                              {"best-known", best_known_table(findings, runs)}};
    std::erase_if(sheets, [](const Sheet& sheet) { return sheet.table.rows.empty(); });
    return sheets;
}

std::vector<Sheet> instance_sheets(const Findings& findings) {
    std::vector<Sheet> sheets;
    std::set<std::string> ids;
    for (const Runs& group : grouped(all_runs(findings.records()), &Record::group)) {
        sheets.push_back(
            {unique_stem("instances " + group.front()->group, ids), instance_table(findings, group)});
    }
    return sheets;
}

std::string table_csv(const Table& table) {
    std::string csv = csv_line(table.header);
    for (const std::vector<std::string>& row : table.rows) {
        csv += csv_line(row);
    }
    return csv;
}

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

}  // namespace nowait
