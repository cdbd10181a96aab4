#include "cli/tests/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "experiments/runner/record_file.hpp"

namespace nowait {

Program::Program() {
    std::filesystem::copy(NOWAIT_SOURCE "/examples", path("examples"),
                          std::filesystem::copy_options::recursive);
}

int Program::run(const std::string& command) {
    write_file(captured_.path("command"),
               fmt::format("cd '{}'\nPATH='{}':$PATH:/usr/sbin\n{}\n", path(""), NOWAIT_BUILD, command));
    const int status = std::system(
        fmt::format("bash '{0}command' </dev/null >'{0}out' 2>'{0}err'", captured_.path()).c_str());
    out_ = read_bytes(captured_.path("out"));
    err_ = read_bytes(captured_.path("err"));
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

testing::AssertionResult Program::gives(const std::string& command, int code, const std::string& text) {
    const int actual = run(command);
    if (actual == code && (code == 2 ? err_ : out_).find(text) != std::string::npos) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << fmt::format("{}\nexited with {} and printed\n{:.3000}\n{:.3000}", command, actual, out_, err_);
}

std::string Program::printed(const std::string& path) const {
    Json json = Json::parse({"standard output", out_});
    std::istringstream keys(path);
    for (std::string key; std::getline(keys, key, '.');) {
        const auto& members = std::get<Json::Object>(json.value());
        const auto member = std::ranges::find(members, key, &Json::Member::key);
        if (member == members.end()) {
            return "absent";
        }
        json = member->value;
    }
    return json.dump();
}

void Program::write(const std::string& name, const std::string& text) const {
    make_folder(std::filesystem::path(path(name)).parent_path());
    write_file(path(name), text);
}

std::string Program::read(const std::string& name) const {
    return read_bytes(path(name));
}

bool Program::exists(const std::string& name) const {
    return std::filesystem::exists(path(name));
}

std::vector<Record> Program::records(const std::string& folder) const {
    return read_record_file(records_path(path(folder))).records;
}

}  // namespace nowait
