#include "core/text/suggestion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

#include "core/model/names.hpp"

namespace nowait {
namespace {

std::size_t edit_distance(std::string_view typed, std::string_view choice) {
    std::vector<std::size_t> row(choice.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : typed) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const bool same = std::tolower(static_cast<unsigned char>(letter)) == choice[j - 1];
            diagonal =
                std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (same ? 0 : 1)}));
        }
    }
    return row.back();
}

}  // namespace

std::optional<std::string_view> closest_choice(std::string_view typed,
                                               std::span<const std::string_view> choices) {
    std::optional<std::string_view> best;
    std::size_t least = 3;
    for (const std::string_view choice : choices) {
        const bool is_prefix = typed.size() >= 3 && (choice.starts_with(typed) || typed.starts_with(choice));
        const std::size_t distance = is_prefix ? 1 : edit_distance(typed, choice);
        if (distance < least && distance < choice.size()) {
            least = distance;
            best = choice;
        }
    }
    return best;
}

std::string unknown_choice(std::string_view noun, std::string_view typed,
                           std::span<const std::string_view> choices) {
    const auto closest = closest_choice(typed, choices);
    return fmt::format("unknown {} {}{} The choices are {}", noun, quote(typed),
                       closest ? fmt::format("; did you mean '{}'?", *closest) : ".",
                       fmt::join(choices, ", "));
}

}  // namespace nowait
