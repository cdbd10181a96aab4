#pragma once

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <string>

#include "core/model/error.hpp"

namespace nowait {

/// A new temporary folder that is removed with everything in it.
class ScratchFolder {
public:
    ScratchFolder() {
        const char* parent = std::getenv("TMPDIR");
        folder_ = std::string(parent != nullptr && *parent != '\0' ? parent : "/tmp") + "/nowait-XXXXXX";
        if (mkdtemp(folder_.data()) == nullptr) {
            throw InputError("cannot create " + folder_ + ": " + std::strerror(errno));
        }
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    [[nodiscard]] std::string path(const std::string& name = "") const { return folder_ + "/" + name; }

private:
    std::string folder_;
};

}  // namespace nowait
