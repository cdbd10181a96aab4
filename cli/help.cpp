#include "cli/help.hpp"

#include <fmt/core.h>

namespace nowait::cli {
namespace {

/// Breaks text that begins in column `indent` into lines that all do.
std::string wrapped(std::string_view text, std::size_t indent) {
    const std::size_t width = 100 - indent;
    std::string result;
    while (!text.empty()) {
        std::size_t length = std::min(text.find('\n'), text.size());
        length = length > width ? std::min(text.rfind(' ', width), length) : length;
        result.append(result.empty() ? 0 : indent, ' ').append(text.substr(0, length)) += '\n';
        text.remove_prefix(std::min(length + 1, text.size()));
    }
    return result;
}

}  // namespace

std::string usage_of(const Command& command) {
    return fmt::format("nowait {}{}{}{}", command.name, command.operands.empty() ? "" : " ", command.operands,
                       command.options.empty() ? "" : " [options]");
}

std::string spelling_of(const Option& option) {
    return fmt::format("{}--{}{}{}", option.letter == '\0' ? "" : fmt::format("-{}, ", option.letter),
                       option.name, option.value.empty() ? "" : " ", option.value);
}

std::string program_help() {
    std::string text =
        fmt::format("nowait: {}\n\nUsage: nowait COMMAND [arguments]\n\nCommands:\n", program_summary);
    for (const Command& command : commands()) {
        text += fmt::format("  {:12}{}\n", command.name, command.summary);
    }
    return text +
           "\n'nowait COMMAND --help' describes a command, and 'nowait --version' names the release.\n\n"
           "Example:\n  nowait generate train --streams 40 -o train.csv\n  nowait solve train.csv -o "
           "schedule.csv\n\n"
           "Exit codes:\n  " +
           wrapped(exit_code_help, 2);
}

std::string command_help(const Command& command) {
    std::string text = fmt::format("Usage: {}\n\n{}", usage_of(command),
                                   wrapped(fmt::format("{}. {}", command.summary, command.details), 0));
    text += command.options.empty() ? "" : "\nOptions:\n";
    for (const Option& option : command.options) {
        text += fmt::format("  {:26}{}", spelling_of(option), wrapped(option.help, 28));
    }
    text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
    for (const std::string_view example : command.examples) {
        text += fmt::format("  {}\n", example);
    }
    return text;
}

}  // namespace nowait::cli
