// Writes the man page and the bash completion into the folder that its argument names.

#include <fmt/format.h>

#include "cli/help.hpp"
#include "core/text/output_file.hpp"
#include "experiments/embedded.hpp"

#include <algorithm>

namespace nowait::cli {
namespace {

std::string roff(std::string_view text) {
    std::string result = "\\&";
    for (const char c : text) {
        const std::size_t special = std::string_view("-'\\\n").find(c);
        result += special == std::string_view::npos
                      ? std::string(1, c)
                      : std::array{"\\-", "\\(aq", "\\e", "\n.br\n\\&"}[special];
    }
    return result + '\n';
}

std::string man_page() {
    std::string page = fmt::format(
        ".TH NOWAIT 1 \"\" \"nowait {}\"\n.ad l\n.nh\n.SH NAME\nnowait \\- {}\n.SH SYNOPSIS\n.B nowait\n.I "
        "command\n.RI [ arguments ]\n"
        ".SH DESCRIPTION\nFinds, refutes, verifies and exports schedules in which no frame ever queues, and "
        "compares "
        "schedulers.\nResults go to standard output, progress and errors to standard error.\n"
        "A file called \\- is standard input or output.\n.SH COMMANDS\n",
        embedded::version, program_summary);
    for (const Command& command : commands()) {
        page +=
            ".SS " + roff(usage_of(command)) + roff(fmt::format("{}. {}", command.summary, command.details));
        for (const Option& option : command.options) {
            page += ".TP\n.B " + roff(spelling_of(option)) + roff(option.help);
        }
        page += ".PP\nFor example:\n.RS\n";
        for (const std::string_view example : command.examples) {
            page += roff(example) + ".br\n";
        }
        page += ".RE\n";
    }
    return page + ".SH EXIT STATUS\n" + roff(exit_code_help) +
           ".SH SEE ALSO\nThe manual and the examples are installed in share/doc/nowait.\n";
}

std::string completion() {
    std::vector<std::string_view> names;
    std::string cases;
    for (const Command& command : commands()) {
        names.push_back(command.name);
        std::string spellings = "--help";
        for (const Option& option : command.options) {
            spellings += fmt::format(" --{}", option.name);
            if (!option.choices.empty()) {
                cases += fmt::format("        \"{} --{} \"*) words=\"{}\" ;;\n", command.name, option.name,
                                     fmt::join(option.choices, " "));
            }
        }
        if (command.operands.find('|') != std::string_view::npos) {
            std::string kinds(command.operands);
            std::ranges::replace(kinds, '|', ' ');
            cases += fmt::format("        \"{0} {0} \"*) words=\"{1}\" ;;\n", command.name, kinds);
        }
        cases += fmt::format("        \"{} \"*\" -\"*) words=\"{}\" ;;\n", command.name, spellings);
    }
    return fmt::format(R"sh(# shellcheck shell=bash
# Bash completion for nowait.
_nowait() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} words=
    ((COMP_CWORD > 1)) || words="{} --help --version"
    case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}} $current" in
{}    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _nowait nowait
)sh",
                       fmt::join(names, " "), cases);
}

}  // namespace
}  // namespace nowait::cli

int main(int count, char** arguments) {
    try {
        const std::vector<nowait::Document> documents{{"nowait.1", nowait::cli::man_page()},
                                                      {"nowait.bash", nowait::cli::completion()}};
        nowait::write_documents(count > 1 ? arguments[1] : ".", documents);
        return 0;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
