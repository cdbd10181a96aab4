#include "experiments/analysis/findings.hpp"

#include <fmt/core.h>

#include "core/model/names.hpp"

namespace nowait {

Findings::Findings(std::span<const Record> records) : records_(records) {
    for (const Record& record : records) {
        if (record.is_decided() && !record.is_invalid()) {
            claims_[record.problem()].push_back(&record);
        }
    }
}

const Record* Findings::witness_against(const Record& record) const {
    const auto claims = claims_.find(record.problem());
    if (!record.is_decided() || record.valid == true || claims == claims_.end()) {
        return nullptr;
    }
    const Record* witness = nullptr;
    for (const Record* other : claims->second) {
        if (record.contradicts(*other) && (witness == nullptr || witness->valid != true)) {
            witness = other;
        }
    }
    return witness;
}

std::string Findings::complaint(const Record& record) const {
    if (record.is_invalid()) {
        return printable(fmt::format("{}: {} gave an invalid {}{}{}", record.label(), record.method,
                                     record.valid == false ? "schedule" : "certificate",
                                     record.detail.empty() ? "" : ": ", record.detail));
    }
    const Record& witness = *witness_against(record);
    return printable(fmt::format("{}: disagreement: {} says {}, but {} {}", record.label(), record.method,
                                 record.verdict, witness.method,
                                 witness.valid == true ? "has a valid schedule" : "says " + witness.verdict));
}

std::vector<std::string> Findings::complaints() const {
    std::vector<std::string> lines;
    for (const Record& record : records_) {
        if (is_wrong(record)) {
            lines.push_back(complaint(record));
        }
    }
    return lines;
}

}  // namespace nowait
