// The tables of a report, which the page shows and `report --figures` writes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/text/table.hpp"
#include "experiments/analysis/findings.hpp"

namespace nowait {

struct Sheet {
    /// Unique, and fit for a file's name.
    std::string id;
    Table table;
};

/// The tables that sum up the records, but for those without rows.
[[nodiscard]] std::vector<Sheet> summary_sheets(const Findings& findings);

/// A table of instances for each group.
[[nodiscard]] std::vector<Sheet> instance_sheets(const Findings& findings);

/// Its header and rows. A cell that is "-" is left blank.
[[nodiscard]] std::string table_csv(const Table& table);

/// A row per record and a column per field.
[[nodiscard]] std::string records_csv(std::span<const Record> records);

}  // namespace nowait
