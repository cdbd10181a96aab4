#pragma once

#include <functional>
#include <string>
#include <vector>

namespace nowait {

/// One of our parsers, as the fuzzer and the seeded test drive it. `parse` may throw InputError, and nothing
/// else.
struct Parser {
    std::string name;
    /// An input that it accepts. Where it reads two files, a form feed stands between them.
    std::string sample;
    std::function<void(const std::string&)> parse;
};

[[nodiscard]] std::vector<Parser> parsers();

}  // namespace nowait
