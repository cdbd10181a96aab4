#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "experiments/runner/record.hpp"

namespace nowait {

/// Which answers are right, as far as the records show. They must outlive this object.
class Findings {
public:
    explicit Findings(std::span<const Record> records);

    /// A run on the same problem whose verdict contradicts this one's, or whose value beats its bound; or
    /// null. Nothing stands against a verified schedule, and a schedule stands only against a refutation
    /// whose scope covers it.
    [[nodiscard]] const Record* witness_against(const Record& record) const;

    [[nodiscard]] bool is_wrong(const Record& record) const {
        return record.is_invalid() || witness_against(record) != nullptr;
    }
    /// Decided and not wrong.
    [[nodiscard]] bool is_solved(const Record& record) const {
        return record.is_decided() && !is_wrong(record);
    }

    /// What is wrong with a wrong answer, in one line.
    [[nodiscard]] std::string complaint(const Record& record) const;
    [[nodiscard]] std::vector<std::string> complaints() const;
    /// A line for each run that crashed.
    [[nodiscard]] std::vector<std::string> crashes() const;

    [[nodiscard]] std::span<const Record> records() const { return records_; }

private:
    [[nodiscard]] const Record* better_than_bound(const Record& record) const;

    std::span<const Record> records_;
    /// Per problem, its runs with a verdict that the verifier did not refuse.
    std::unordered_map<std::string, std::vector<const Record*>> claims_;
    /// Per question, its runs with a value.
    std::unordered_map<std::string, std::vector<const Record*>> values_;
};

}  // namespace nowait
