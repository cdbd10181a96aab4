#pragma once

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
};

/// Reads NAME=COMMAND. Quotes and backslashes group words as in a shell; nothing is expanded.
/// Throws InputError if it is malformed or takes the name of a method.
[[nodiscard]] External parse_external(std::string_view text);

/// Throws InputError unless the command's program exists and can be run.
void require_program(const External& external);

/// Replaces this process with the command, its placeholders filled in.
[[noreturn]] void become_external(const External& external, const InstanceFiles& files,
                                  const std::string& schedule);

}  // namespace nowait
