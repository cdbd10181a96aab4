#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>

#include "cli/arguments.hpp"
#include "cli/help.hpp"
#include "core/model/error.hpp"
#include "core/text/suggestion.hpp"
#include "experiments/embedded.hpp"
#include "solver/allocator.hpp"

namespace nowait::cli {
namespace {

Exit dispatch(std::vector<std::string> words) {
    const auto wants_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
    if (words.empty()) {
        fmt::print(stderr, "{}", program_help());
        return Exit::bad_input;
    }
    if (words[0] == "help" && words.size() > 1) {
        words = {words[1], "--help"};
    }
    if (wants_help(words[0]) || words[0] == "help") {
        fmt::print("{}", program_help());
        return Exit::yes;
    }
    if (words[0] == "--version") {
        fmt::print("nowait {} (commit {})\n", embedded::version, embedded::commit);
        return Exit::yes;
    }
    std::vector<std::string_view> names;
    for (const Command& command : commands()) {
        if (command.name != words[0]) {
            names.push_back(command.name);
        } else if (std::any_of(words.begin(), std::ranges::find(words, "--"), wants_help)) {
            fmt::print("{}", command_help(command));
            return Exit::yes;
        } else {
            return command.run(Arguments(command, {words.begin() + 1, words.end()}));
        }
    }
    throw InputError(unknown_choice("command", words[0], names));
}

Exit failure(Exit code, const char* lead, const char* cause) {
    std::fflush(stdout);
    std::fprintf(stderr, "nowait: %s%s\n", lead, cause);
    return code;
}

Exit run(int count, char** arguments) {
    try {
        const Exit code = dispatch({arguments + std::min(count, 1), arguments + count});
        return std::fflush(stdout) == 0
                   ? code
                   : failure(Exit::bad_input, "cannot write standard output: ", std::strerror(errno));
    } catch (const InputError& error) {
        return failure(Exit::bad_input, "", error.what());
    } catch (const std::bad_alloc&) {
        return failure(Exit::bad_input,
                       "out of memory: ", "the job exceeds the memory limit of this process");
    } catch (const std::system_error& error) {
        return failure(Exit::bad_input, "", error.what());
    } catch (const std::exception& error) {
        return failure(Exit::our_fault, "this is a fault in nowait: ", error.what());
    }
}

}  // namespace
}  // namespace nowait::cli

int main(int count, char** arguments) {
    nowait::tune_allocator();
    std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then shows as a failed write.
    std::signal(SIGCHLD, SIG_DFL);  // Were it ignored, children would leave no exit status.
    return static_cast<int>(nowait::cli::run(count, arguments));
}
