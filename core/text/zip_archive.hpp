// Zip archives in memory, through minizip.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace nowait {

/// Members are found without regard to case. Every error is an InputError with the bare cause.
class ZipArchive {
public:
    /// The bytes must outlive the archive.
    explicit ZipArchive(std::string_view bytes);
    ZipArchive(const ZipArchive&) = delete;
    ZipArchive& operator=(const ZipArchive&) = delete;

    /// The size that the archive states for the unpacked member, if it has that member.
    [[nodiscard]] std::optional<std::uint64_t> size_of(std::string_view name) const;

    /// Hands the member over in pieces, which together are never longer than its stated size.
    void unpack(std::string_view name, const std::function<void(std::string_view)>& take);

    /// What minizip reads in place of a file.
    struct Source {
        std::string_view bytes;
        std::uint64_t position = 0;
    };

private:
    struct Member {
        std::uint64_t size = 0;
        /// Its entry in the archive's directory.
        std::uint64_t offset = 0;
        std::uint64_t number = 0;
    };

    Source source_;
    std::unique_ptr<void, int (*)(void*)> handle_;
    std::map<std::string, Member> members_;
};

}  // namespace nowait
