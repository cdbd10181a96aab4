#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/instance_file.hpp"

namespace nowait {

/// Someone else's solver: a command that is run without a shell.
struct External {
    std::string name;
    std::string command;
    std::vector<std::string> words;
    /// From `program_hash_of`.
    std::string program_hash;

    [[nodiscard]] bool takes_rules() const { return command.find("{rules}") != std::string::npos; }
    [[nodiscard]] bool writes_answer() const { return command.find("{answer}") != std::string::npos; }
};

/// What the placeholders of a command stand for in one run.
struct SolverFiles {
    InstanceFiles instance;
    std::string rules;
    std::string schedule;
    std::string answer;
};

/// Reads NAME=COMMAND. Quotes and backslashes group words as in a shell; nothing is expanded.
/// Throws InputError if it is malformed or takes the name of a method.
[[nodiscard]] External parse_external(std::string_view text);

/// The file that would run under this name, if there is one.
[[nodiscard]] std::optional<std::string> find_program(const std::string& name);

/// Throws InputError unless the command's program exists and can be run.
void require_program(const External& external);

/// Replaces this process with the command, its placeholders filled in.
[[noreturn]] void become_external(const External& external, const SolverFiles& files);

}  // namespace nowait
