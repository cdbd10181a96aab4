#include "experiments/runner/kept_files.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "core/model/error.hpp"
#include "core/text/output_file.hpp"

namespace nowait {

void KeptFiles::update(Record& run, const std::string& scratch) const {
    namespace fs = std::filesystem;
    if (folder.empty()) {
        return;
    }
    const fs::path target = fs::path(folder) / run.files_folder();
    std::error_code error;
    fs::remove_all(target, error);
    run.files.clear();
    if (!wants(run) || !fs::is_directory(scratch, error)) {
        return;
    }
    make_folder(target);
    for (const fs::directory_entry& entry : fs::directory_iterator(scratch)) {
        if (entry.is_regular_file() && !fs::copy_file(entry, target / entry.path().filename(), error)) {
            throw InputError(fmt::format("cannot write {}: {}", printable(target.string()), error.message()));
        }
    }
    run.files = run.files_folder();
}

}  // namespace nowait
