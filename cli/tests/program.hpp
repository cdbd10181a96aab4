#pragma once

#include <string>

#include "core/formats/tests/samples.hpp"
#include "core/text/json.hpp"
#include "experiments/runner/record.hpp"
#include "experiments/runner/scratch_folder.hpp"

namespace nowait {

/// Runs shell commands in a new folder that has `examples`, with the built program on the path.
class Program : public testing::Test {
protected:
    Program();

    /// Returns the exit code, and keeps what the command printed.
    int run(const std::string& command);
    [[nodiscard]] const std::string& out() const { return out_; }
    [[nodiscard]] const std::string& err() const { return err_; }
    /// Success if the command exits with `code` and prints `text`: as an error for code 2, else as a result.
    testing::AssertionResult gives(const std::string& command, int code, const std::string& text = "");
    /// The value at a path such as "seconds.read" in the JSON that was printed, as JSON.
    [[nodiscard]] std::string printed(const std::string& path) const;

    [[nodiscard]] std::string path(const std::string& name) const { return folder_.path(name); }
    void write(const std::string& name, const std::string& text) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    [[nodiscard]] bool exists(const std::string& name) const;
    [[nodiscard]] std::vector<Record> records(const std::string& folder) const;

private:
    ScratchFolder folder_;
    ScratchFolder captured_;
    std::string out_;
    std::string err_;
};

}  // namespace nowait

#define EXPECT_GIVES(...) EXPECT_TRUE(gives(__VA_ARGS__))
#define ASSERT_GIVES(...) ASSERT_TRUE(gives(__VA_ARGS__))
