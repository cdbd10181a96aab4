#include "experiments/runner/program_hash.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "experiments/runner/hash.hpp"

namespace nowait {
namespace {

namespace fs = std::filesystem;

bool has_extension_in(const fs::path& file, std::initializer_list<std::string_view> extensions) {
    return std::ranges::find(extensions, file.extension().string()) != extensions.end();
}

bool has_script_name(const fs::path& file) {
    return has_extension_in(file, {".py", ".sh", ".bash", ".js", ".mjs", ".cjs", ".jl", ".rb", ".pl", ".R"});
}

bool is_code(const fs::path& file) {
    return has_script_name(file) || has_extension_in(file, {".jar", ".class", ".java", ".so"}) ||
           access(file.c_str(), X_OK) == 0;
}

/// The parts of a command or script that could be paths, but for those that output is redirected to.
std::set<std::string> possible_paths(std::string_view text) {
    constexpr std::string_view separators = " \t\r\n\"'`=:;,|&<>()[]{}$";
    std::set<std::string> paths;
    for (std::size_t end = 0, begin = 0; (begin = text.find_first_not_of(separators, end)) < text.size();) {
        const bool is_written = text.substr(end, begin - end).find('>') != std::string_view::npos;
        end = std::min(text.find_first_of(separators, begin), text.size());
        if (!is_written) {
            paths.emplace(text.substr(begin, end - begin));
        }
    }
    return paths;
}

class ProgramFiles {
public:
    /// Does nothing unless it is a regular file that is not yet counted.
    void add(const fs::path& file) {
        std::error_code error;
        if (!fs::is_regular_file(file, error) || !seen_.insert(fs::canonical(file, error)).second) {
            return;
        }
        const std::string beginning = mix_bytes(file);
        if (has_script_name(file) || beginning.starts_with("#!")) {
            add_named_in(beginning, file.parent_path());
        }
    }

    /// What `name` stands for after "import", "python -m" or "java".
    void add_module(const fs::path& folder, std::string name) {
        if (name.find('/') != std::string::npos) {
            add(folder / (name + ".js"));
            return;
        }
        name.erase(0, name.find_first_not_of('.'));
        std::ranges::replace(name, '.', '/');
        for (const char* ending : {".py", "/__init__.py", "/__main__.py", ".class"}) {
            add(folder / ("./" + name + ending));
        }
    }

    [[nodiscard]] std::string text() const { return hash_.text(); }

private:
    /// Returns the file's first piece, which is all of any script.
    std::string mix_bytes(const fs::path& file) {
        constexpr std::size_t piece_bytes = 1 << 18;
        std::ifstream in(file, std::ios::binary);
        std::string first;
        for (std::vector<Ticks> piece(piece_bytes / sizeof(Ticks)); in; std::ranges::fill(piece, 0)) {
            char* const bytes = reinterpret_cast<char*>(piece.data());
            const std::streamsize count = in.read(bytes, piece_bytes).gcount();
            hash_.mix({count});
            std::for_each_n(piece.begin(), (count + 7) / 8, [&](Ticks word) { hash_.mix({word}); });
            if (first.empty()) {
                first.assign(bytes, count);
            }
        }
        return first;
    }

    /// A script also names the data that it writes, so only code counts. Its paths may start from its own
    /// folder, as in "$(dirname "$0")/solver".
    void add_named_in(std::string_view script, const fs::path& folder) {
        for (const std::string& name : possible_paths(script)) {
            for (const fs::path& file : {fs::path(name), folder / fs::path(name).relative_path()}) {
                if (is_code(file)) {
                    add(file);
                }
            }
            add_module(folder, name);
        }
    }

    Hash hash_;
    std::set<fs::path> seen_;
};

}  // namespace

std::string program_hash_of(const External& external) {
    ProgramFiles files;
    files.add(find_program(external.words.front()).value_or(""));
    for (const std::string& word : external.words) {
        files.add(word);
    }
    // A word may hold several paths, as a class path or the script after "sh -c" does.
    const std::set<std::string> names = possible_paths(external.command);
    for (const std::string& name : names) {
        files.add(name);
        files.add(find_program(name).value_or(""));
        files.add_module(".", name);
        if (std::error_code error; fs::is_directory(name, error)) {
            std::ranges::for_each(names, [&](const std::string& module) { files.add_module(name, module); });
        }
    }
    return files.text();
}

std::string own_program_hash() {
    ProgramFiles files;
    files.add("/proc/self/exe");
    return files.text();
}

}  // namespace nowait
