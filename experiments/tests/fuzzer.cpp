// libFuzzer's entry points. The last argument is the corpus folder, whose name chooses the parser.
// Without arguments the program lists those names. scripts/fuzz.sh runs it.

#include <fmt/core.h>

#include <filesystem>

#include "core/model/error.hpp"
#include "core/text/output_file.hpp"
#include "experiments/tests/parsers.hpp"

namespace {

std::function<void(const std::string&)> chosen;

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming,readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    const std::filesystem::path corpus = (*arguments)[*count - 1];
    for (const nowait::Parser& parser : nowait::parsers()) {
        if (*count == 1) {
            fmt::print("{}\n", parser.name);
        } else if (corpus.filename() == parser.name) {
            nowait::make_folder(corpus);
            nowait::write_file(corpus / "sample", parser.sample);
            chosen = parser.parse;
        }
    }
    if (!chosen) {
        std::exit(*count == 1 ? 0 : 2);
    }
    return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        chosen(std::string(data, data + size));
    } catch (const nowait::InputError&) {
        // A refusal is the right answer to most inputs.
    }
    return 0;
}
