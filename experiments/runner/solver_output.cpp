#include "experiments/runner/solver_output.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "core/text/text_file.hpp"

namespace nowait {
namespace {

using OutputLines = std::span<const std::string_view>;

/// Those that are not blank, with their indentation.
std::vector<std::string_view> output_lines(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
        if (!trim(line).empty()) {
            lines.push_back(line);
        }
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return lines;
}

std::string shortened(std::string_view line) {
    constexpr std::size_t most_bytes = 300;
    line = trim(line);
    return line.size() <= most_bytes ? std::string(line) : std::string(line.substr(0, most_bytes)) + "...";
}

bool mentions(std::string_view line, std::string_view part) {
    return line.find(part) != std::string_view::npos;
}

/// A script that does not compile has a place and no "Traceback".
bool begins_python_trace(std::string_view line) {
    return mentions(line, "Traceback (most recent call last):") ||
           (line.starts_with("  File \"") && mentions(line, "\", line "));
}

/// The exception follows the indented frames. Its message may go on, so the last line is added to it.
std::optional<std::string> python_exception(OutputLines lines) {
    const auto after = std::find_if(lines.rbegin(), lines.rend(), begins_python_trace).base();
    if (after == lines.begin()) {
        return std::nullopt;
    }
    const auto named = std::find_if(after, lines.end(), [](std::string_view line) { return line[0] != ' '; });
    if (named == lines.end() || named + 1 == lines.end()) {
        return shortened(lines.back());
    }
    return shortened(*named) + " ... " + shortened(lines.back());
}

/// Node marks the place with carets and then names the exception. Frames or its version follow.
std::optional<std::string> node_exception(OutputLines lines) {
    const auto is_version = [](std::string_view line) { return line.starts_with("Node.js v"); };
    const auto is_frame = [](std::string_view line) { return line.starts_with("    at "); };
    const auto is_carets = [](std::string_view line) {
        return trim(line).find_first_not_of('^') == std::string_view::npos;
    };
    const auto named = std::find_if(lines.rbegin(), lines.rend(), is_carets).base();
    const bool has_version = std::ranges::any_of(lines, is_version);
    if (named != lines.begin() && named != lines.end() &&
        (has_version || std::any_of(named, lines.end(), is_frame))) {
        return shortened(*named);
    }
    return has_version ? std::optional(shortened(lines.back())) : std::nullopt;
}

/// Runtimes that name the fault in the same line that marks it.
bool is_fatal_line(std::string_view line) {
    constexpr std::array<std::string_view, 7> of_java{
        "Exception in thread \"",           "Error: Could not find or load main",
        "Error: Unable to access jarfile",  "Error: LinkageError occurred",
        "Error: Unable to initialize main", "Error occurred during initialization",
        "error: compilation failed"};
    const bool is_of_java =
        std::ranges::any_of(of_java, [&](std::string_view mark) { return mentions(line, mark); });
    const bool is_of_python = line.starts_with("Fatal Python error: ") ||
                              (line.starts_with('/') && mentions(line, ": No module named "));
    const bool is_of_ruby = mentions(line, ".rb:") && mentions(line, ":in ") && line.ends_with("Error)");
    const bool is_of_julia_or_r = line.starts_with("ERROR: LoadError: ") || line == "Execution halted";
    const bool is_of_a_sanitizer = line.starts_with("SUMMARY: ") && mentions(line, "Sanitizer: ");
    return is_of_java || is_of_python || is_of_ruby || is_of_julia_or_r || is_of_a_sanitizer;
}

}  // namespace

std::string last_line(std::string_view output) {
    const std::vector<std::string_view> lines = output_lines(output);
    return lines.empty() ? "" : shortened(lines.back());
}

std::optional<std::string> uncaught_exception(std::string_view output) {
    const std::vector<std::string_view> lines = output_lines(output);
    if (auto line = python_exception(lines)) {
        return line;
    }
    if (const auto fatal = std::ranges::find_if(lines, is_fatal_line); fatal != lines.end()) {
        return shortened(*fatal);
    }
    return node_exception(lines);
}

}  // namespace nowait
