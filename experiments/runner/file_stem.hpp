#pragma once

#include <cctype>
#include <set>
#include <string>
#include <string_view>

namespace nowait {

/// A user's text as part of a file's name: its ASCII letters and digits, with a dash for each run of others.
[[nodiscard]] inline std::string file_stem(std::string_view text) {
    std::string stem;
    for (const char c : text) {
        if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
            stem += c;
        } else if (!stem.empty() && !stem.ends_with('-')) {
            stem += '-';
        }
    }
    if (stem.ends_with('-')) {
        stem.pop_back();
    }
    return stem.empty() ? "x" : stem;
}

/// `file_stem`, of a length that file systems take, and numbered if it is among those `taken`. It joins them.
[[nodiscard]] inline std::string unique_stem(std::string_view text, std::set<std::string>& taken) {
    const std::string stem = file_stem(text.substr(0, 120));
    std::string unique = stem;
    for (int number = 2; !taken.insert(unique).second; ++number) {
        unique = stem + "-" + std::to_string(number);
    }
    return unique;
}

}  // namespace nowait
