#include "core/text/zip_archive.hpp"

#include <fmt/core.h>
#include <unzip.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/model/error.hpp"
#include "core/model/names.hpp"
#include "core/text/text_file.hpp"

namespace nowait {
namespace {

constexpr std::size_t most_zip_members = 65'536;

using ZipSource = ZipArchive::Source;

zlib_filefunc64_def reading_from(ZipSource& memory) {
    zlib_filefunc64_def functions{};
    functions.opaque = &memory;
    functions.zopen64_file = [](void* opaque, const void*, int) { return opaque; };
    functions.zread_file = [](void* opaque, void*, void* out, uLong wanted) -> uLong {
        ZipSource& source = *static_cast<ZipSource*>(opaque);
        const std::size_t count = source.bytes.copy(static_cast<char*>(out), wanted, source.position);
        source.position += count;
        return count;
    };
    functions.ztell64_file = [](void* opaque, void*) -> ZPOS64_T {
        return static_cast<ZipSource*>(opaque)->position;
    };
    functions.zseek64_file = [](void* opaque, void*, ZPOS64_T offset, int origin) -> long {
        ZipSource& source = *static_cast<ZipSource*>(opaque);
        std::uint64_t base = 0;
        if (origin != ZLIB_FILEFUNC_SEEK_SET) {
            base = origin == ZLIB_FILEFUNC_SEEK_CUR ? source.position : source.bytes.size();
        }
        if (offset > source.bytes.size() - base) {
            return -1;
        }
        source.position = base + offset;
        return 0;
    };
    functions.zclose_file = [](void*, void*) { return 0; };
    functions.zerror_file = [](void*, void*) { return 0; };
    return functions;
}

/// Some programs on Windows write backslashes.
std::string member_key(std::string_view name) {
    std::string key = lower_case(name);
    std::ranges::replace(key, '\\', '/');
    return key;
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes) : source_{bytes}, handle_(nullptr, unzClose) {
    zlib_filefunc64_def functions = reading_from(source_);
    handle_.reset(unzOpen2_64("", &functions));
    int status = handle_ ? unzGoToFirstFile(handle_.get()) : UNZ_BADZIPFILE;
    for (std::size_t count = 0; status == UNZ_OK; status = unzGoToNextFile(handle_.get())) {
        if (++count > most_zip_members) {
            throw InputError(fmt::format("the archive exceeds the limit of {} members", most_zip_members));
        }
        unz_file_info64 info{};
        unz64_file_pos entry{};
        std::array<char, 1024> name{};
        if (unzGetCurrentFileInfo64(handle_.get(), &info, name.data(), name.size() - 1, nullptr, 0, nullptr,
                                    0) != UNZ_OK ||
            unzGetFilePos64(handle_.get(), &entry) != UNZ_OK) {
            break;
        }
        members_[member_key(name.data())] = {info.uncompressed_size, entry.pos_in_zip_directory,
                                             entry.num_of_file};
    }
    if (status != UNZ_END_OF_LIST_OF_FILE) {
        throw InputError("the workbook is damaged or cut short");
    }
}

std::optional<std::uint64_t> ZipArchive::size_of(std::string_view name) const {
    const auto found = members_.find(member_key(name));
    return found == members_.end() ? std::nullopt : std::optional(found->second.size);
}

void ZipArchive::unpack(std::string_view name, const std::function<void(std::string_view)>& take) {
    const auto found = members_.find(member_key(name));
    if (found == members_.end()) {
        throw InputError(fmt::format("the workbook is damaged: it lacks its part {}", quote(name)));
    }
    const Member& member = found->second;
    const unz64_file_pos entry{member.offset, member.number};
    bool is_sound =
        unzGoToFilePos64(handle_.get(), &entry) == UNZ_OK && unzOpenCurrentFile(handle_.get()) == UNZ_OK;
    std::vector<char> piece(std::size_t{1} << 16);
    for (std::uint64_t left = member.size; is_sound && left > 0;) {
        const int count = unzReadCurrentFile(
            handle_.get(), piece.data(), static_cast<unsigned>(std::min<std::uint64_t>(piece.size(), left)));
        is_sound = count > 0;
        if (is_sound) {
            left -= count;
            take({piece.data(), static_cast<std::size_t>(count)});
        }
    }
    // Closing compares the checksum, which also shows a member that is longer than stated.
    if (!is_sound || unzCloseCurrentFile(handle_.get()) != UNZ_OK) {
        throw InputError(fmt::format("the workbook is damaged: its part {} cannot be unpacked", quote(name)));
    }
}

}  // namespace nowait
