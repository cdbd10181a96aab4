#include "experiments/analysis/findings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/names.hpp"
#include "core/model/objective.hpp"

namespace nowait {
namespace {

std::string place_of_files(const Record& record) {
    return record.files.empty() ? "" : fmt::format(" (kept in {})", printable(record.files));
}

}  // namespace

Findings::Findings(std::span<const Record> records) : records_(records) {
    for (const Record& record : records) {
        if (record.is_decided() && !record.is_invalid()) {
            claims_[record.problem()].push_back(&record);
        }
        // A bound speaks of the cycles that the rules allow, and an external solver may have gone beyond
        // them.
        if (record.value && !record.cycle) {
            values_[record.question()].push_back(&record);
        }
    }
}

const Record* Findings::better_than_bound(const Record& record) const {
    const Objective* const objective = objective_named(record.objective);
    if (!record.bound || objective == nullptr) {
        return nullptr;
    }
    const auto values = values_.find(record.question());
    if (values == values_.end()) {
        return nullptr;
    }
    const auto better = std::ranges::find_if(values->second, [&](const Record* other) {
        return objective->is_better(*other->value, *record.bound);
    });
    return better == values->second.end() ? nullptr : *better;
}

const Record* Findings::witness_against(const Record& record) const {
    if (const Record* better = better_than_bound(record)) {
        return better;
    }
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
    if (const Record* better = better_than_bound(record)) {
        return printable(
            fmt::format("{}: disagreement: {} has the bound {}, but {} has a valid schedule of value {}",
                        record.label(), record.method, *record.bound, better->method, *better->value));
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
            lines.push_back(complaint(record) + place_of_files(record));
        }
    }
    return lines;
}

std::vector<std::string> Findings::crashes() const {
    std::vector<std::string> lines;
    for (const Record& record : records_) {
        if (record.status == "crash") {
            lines.push_back(printable(fmt::format("{}: {} crashed: {}{}", record.label(), record.method,
                                                  record.detail, place_of_files(record))));
        }
    }
    return lines;
}

}  // namespace nowait
