#include "experiments/runner/external.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <sstream>
#include <utility>

#include "core/model/error.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

std::vector<std::string> split_words(std::string_view command) {
    std::vector<std::string> words;
    bool in_word = false;
    char open_quote = '\0';
    for (std::size_t i = 0; i < command.size(); ++i) {
        const char c = command[i];
        if (open_quote == '\0' && (c == ' ' || c == '\t' || c == '\n')) {
            in_word = false;
            continue;
        }
        std::string& word = std::exchange(in_word, true) ? words.back() : words.emplace_back();
        if (open_quote == '\0' ? c == '"' || c == '\'' : c == open_quote) {
            open_quote = open_quote == '\0' ? c : '\0';
            continue;
        }
        const bool escapes =
            c == '\\' && i + 1 < command.size() &&
            (open_quote == '\0' || (open_quote == '"' && (command[i + 1] == '"' || command[i + 1] == '\\')));
        word += command[escapes ? ++i : i];
    }
    if (open_quote != '\0') {
        throw InputError(fmt::format("--external: a quote in {} is never closed", quote(command)));
    }
    return words;
}

std::string filled_in(std::string_view word, const SolverFiles& files) {
    using Placeholder = std::pair<std::string_view, std::string_view>;
    const std::array<Placeholder, 5> placeholders{{{"{instance}", files.instance.streams},
                                                   {"{network}", files.instance.network},
                                                   {"{rules}", files.rules},
                                                   {"{schedule}", files.schedule},
                                                   {"{answer}", files.answer}}};
    std::string result;
    while (!word.empty()) {
        const auto* found = std::ranges::find_if(
            placeholders, [&](const Placeholder& one) { return word.starts_with(one.first); });
        const auto [text, replacement] =
            found != placeholders.end() ? *found : Placeholder(word.substr(0, 1), word.substr(0, 1));
        result += replacement;
        word.remove_prefix(text.size());
    }
    return result;
}

}  // namespace

External parse_external(std::string_view text) {
    const std::size_t equals = text.find('=');
    External external{std::string(text.substr(0, equals)),
                      equals == std::string_view::npos ? "" : std::string(text.substr(equals + 1))};
    external.words = split_words(external.command);
    if (external.name.empty() || external.words.empty()) {
        throw InputError(fmt::format("--external: {} is not of the form NAME=COMMAND", quote(text)));
    }
    if (std::ranges::find(methods(), external.name, &Method::name) != methods().end()) {
        throw InputError(
            fmt::format("--external: {} is the name of a built-in method", quote(external.name)));
    }
    return external;
}

std::optional<std::string> find_program(const std::string& name) {
    const char* path = std::getenv("PATH");
    std::istringstream folders(name.find('/') != std::string::npos ? "."
                               : path != nullptr                   ? path
                                                                   : "/bin:/usr/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
        const std::filesystem::path candidate = std::filesystem::path(folder) / name;
        if (access(candidate.c_str(), X_OK) == 0 && !std::filesystem::is_directory(candidate)) {
            return candidate;
        }
    }
    return std::nullopt;
}

void require_program(const External& external) {
    if (!find_program(external.words.front())) {
        throw InputError(fmt::format("--external {}: there is no program {} to run", printable(external.name),
                                     printable(external.words.front())));
    }
}

void become_external(const External& external, const SolverFiles& files) {
    std::vector<std::string> words;
    words.reserve(external.words.size());
    std::vector<char*> arguments;
    for (const std::string& word : external.words) {
        arguments.push_back(words.emplace_back(filled_in(word, files)).data());
    }
    arguments.push_back(nullptr);
    std::signal(SIGXFSZ, SIG_DFL);
    execvp(arguments[0], arguments.data());
    fmt::print(stderr, "cannot run {}: {}\n", words[0], std::strerror(errno));
    _exit(127);
}

}  // namespace nowait
