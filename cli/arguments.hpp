#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/text/quantity.hpp"

namespace nowait::cli {

/// One command's parsed arguments. All errors are InputErrors that name the option.
class Arguments {
public:
    Arguments(const Command& command, const std::vector<std::string>& words);

    [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }

    [[nodiscard]] bool has(std::string_view option) const { return values_.contains(option); }
    /// Every value of an option that repeats.
    [[nodiscard]] std::vector<std::string> all(std::string_view option) const;
    [[nodiscard]] std::string text(std::string_view option, std::string_view otherwise = "") const;
    [[nodiscard]] std::string required(std::string_view option) const;
    /// The parts of "a,b,c".
    [[nodiscard]] std::vector<std::string> list(std::string_view option) const;

    [[nodiscard]] std::optional<std::int64_t> number(std::string_view option, Quantity quantity,
                                                     std::int64_t low, std::int64_t high) const;
    [[nodiscard]] std::optional<double> seconds(std::string_view option) const;

private:
    std::vector<std::string> operands_;
    std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

/// `parse_quantity` for the value of an option, or a part of it.
[[nodiscard]] std::int64_t option_number(std::string_view option, std::string_view text, Quantity quantity,
                                         std::int64_t low, std::int64_t high);

}  // namespace nowait::cli
