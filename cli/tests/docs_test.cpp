#include <filesystem>
#include <sstream>

#include "cli/command.hpp"
#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Docs : public Program, public testing::WithParamInterface<std::string> {
protected:
    /// The whole evaluation takes minutes, so a shard with its first scenario stands for it.
    static std::string shortened(std::string command) {
        if (const std::size_t at = command.find("nowait reproduce"); at != std::string::npos) {
            command.insert(at + 16, " --shard 1/1000");
        }
        return command;
    }

    /// Times differ from run to run, so lines with one are not compared.
    void expect_printed(const std::string& line) {
        if (line != "..." && !line.starts_with("method: ")) {
            EXPECT_THAT(out() + err(), HasSubstr(line));
        }
    }
};

std::vector<std::string> pages() {
    std::vector<std::string> names{"README.md"};
    for (const auto& file : std::filesystem::directory_iterator(NOWAIT_SOURCE "/docs")) {
        if (file.path().extension() == ".md") {
            names.push_back("docs/" + file.path().filename().string());
        }
    }
    return names;
}

/// Runs the lines of a page's console blocks that begin with "$ ", and looks for the others in the output.
/// A comment at a command's end gives its exit code if that is not 0.
TEST_P(Docs, PrintCommandsThatWork) {
    ASSERT_GIVES("ln -s '" NOWAIT_BUILD "' build; cp -r '" NOWAIT_SOURCE "/results' .", 0);
    std::istringstream lines(read_bytes(NOWAIT_SOURCE "/" + GetParam()));
    bool in_console = false;
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("```")) {
            in_console = line == "```console";
        } else if (in_console && line.starts_with("$ ")) {
            for (std::string more; line.ends_with('\\') && std::getline(lines, more);) {
                line += '\n' + more;
            }
            const std::size_t note = line.find("# exit code ");
            EXPECT_GIVES(shortened(line.substr(2)),
                         note == std::string::npos ? 0 : std::stoi(line.substr(note + 12)));
        } else if (in_console) {
            expect_printed(line);
        }
    }
}

TEST_P(Docs, LinkToFilesThatExist) {
    const std::filesystem::path page = NOWAIT_SOURCE "/" + GetParam();
    const std::string text = read_bytes(page);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
        const std::string target = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
        EXPECT_TRUE(target.starts_with("https:") || std::filesystem::exists(page.parent_path() / target))
            << target;
    }
}

INSTANTIATE_TEST_SUITE_P(, Docs, testing::ValuesIn(pages()),
                         [](const auto& page) { return std::filesystem::path(page.param).stem().string(); });

TEST_F(Docs, EveryCommandHasExamplesThatWork) {
    const std::string reference =
        read_bytes(NOWAIT_SOURCE "/docs/commands.md") + read_bytes(NOWAIT_SOURCE "/docs/campaigns.md");
    for (const cli::Command& command : cli::commands()) {
        EXPECT_GIVES("nowait " + std::string(command.name) + " --help", 0,
                     std::string(command.examples.at(0)));
        for (const std::string_view example : command.examples) {
            EXPECT_GIVES(shortened(std::string(example)), 0);
        }
        for (const cli::Option& option : command.options) {
            EXPECT_NE(reference.find("--" + std::string(option.name)), std::string::npos)
                << option.name << " is in neither docs/commands.md nor docs/campaigns.md";
        }
    }
}

TEST_F(Docs, CompletionOffersCommandsOptionsAndChoices) {
    const auto offers = [](const std::string& words) {
        return ". '" NOWAIT_BUILD "/manual/nowait.bash'; COMP_WORDS=(nowait " + words +
               "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _nowait; echo \"[${COMPREPLY[*]}]\"";
    };
    EXPECT_GIVES(offers("re"), 0, "[reproduce report regress]");
    EXPECT_GIVES(offers("generate t"), 0, "[train tight tree]");
    EXPECT_GIVES(offers("solve x --st"), 0, "[--strict]");
    EXPECT_GIVES(offers("solve x --method a"), 0, "[auto anneal]");
    EXPECT_GIVES(offers("solve x"), 0, "[]");
}

}  // namespace
}  // namespace nowait
