#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Commands are declared as data, from which the parser, --help, the man page and the completion all come.

namespace nowait::cli {

class Arguments;

enum class Exit { yes = 0, no = 1, bad_input = 2, undecided = 3, our_fault = 70 };

struct Option {
    std::string_view name;
    /// What its value is called. Empty for a flag.
    std::string_view value;
    std::string help;
    /// The values to offer in completion and suggestions, if there is a fixed set.
    std::vector<std::string_view> choices;
    char letter = '\0';
    bool repeats = false;
};

using Options = std::vector<Option>;

[[nodiscard]] inline Options operator+(Options first, const Options& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

struct Command {
    std::string_view name;
    /// As in the usage line: "INSTANCE SCHEDULE". Brackets mark an optional one, and "..." many.
    std::string_view operands;
    std::string_view summary;
    std::string_view details;
    Options options;
    std::vector<std::string_view> examples;
    Exit (*run)(const Arguments&);
};

[[nodiscard]] Command generate_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command solve_command();
[[nodiscard]] Command verify_command();
[[nodiscard]] Command inspect_command();
[[nodiscard]] Command convert_command();
[[nodiscard]] Command gantt_command();
[[nodiscard]] Command export_command();
[[nodiscard]] Command compare_command();
[[nodiscard]] Command reproduce_command();
[[nodiscard]] Command crosscheck_command();
[[nodiscard]] Command merge_command();
[[nodiscard]] Command report_command();
[[nodiscard]] Command regress_command();

[[nodiscard]] inline std::vector<Command> commands() {
    return {generate_command(),   check_command(), solve_command(),  verify_command(),  inspect_command(),
            convert_command(),    gantt_command(), export_command(), compare_command(), reproduce_command(),
            crosscheck_command(), merge_command(), report_command(), regress_command()};
}

}  // namespace nowait::cli
