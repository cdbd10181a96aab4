// Output that appears whole or not at all. Every failure throws InputError.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/descriptor.hpp"
#include "core/text/digits.hpp"

namespace nowait {

/// Collects output in a file without a name, which `commit` puts in place. Until then the path keeps its
/// old content, whatever happens to the process. "-", devices and pipes are written to directly.
class OutputFile {
public:
    explicit OutputFile(const std::string& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Where the next `bytes` can be written. `wrote_until` must follow.
    char* room_for(std::size_t bytes) {
        if (bytes > buffer_.size() - used_) {
            flush();
            buffer_.resize(std::max(buffer_.size(), bytes));
        }
        return buffer_.data() + used_;
    }
    void wrote_until(const char* end) { used_ = end - buffer_.data(); }

    OutputFile& operator<<(std::string_view text) {
        wrote_until(std::copy(text.begin(), text.end(), room_for(text.size())));
        return *this;
    }

    OutputFile& operator<<(std::int64_t number) {
        wrote_until(put_number(room_for(room_for_a_number), number));
        return *this;
    }

    /// Does nobody see what is written until `commit`?
    [[nodiscard]] bool is_staged() const { return !target_.empty(); }

    /// After this only `commit` can fail, and a full disk no longer makes it.
    void flush();
    void commit();

private:
    [[noreturn]] void fail() const;

    std::string path_;
    /// The file to replace, with links resolved. Empty when writing directly.
    std::string target_;
    bool must_be_copied_ = false;
    Descriptor file_;
    std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 18);
    std::size_t used_ = 0;
};

void write_file(const std::string& path, std::string_view text);

struct Document {
    std::string name;
    std::string text;
    bool is_script = false;
};

/// Writes all documents into `folder`, which is created if need be, or none of them.
void write_documents(const std::string& folder, std::span<const Document> documents);

/// Creates the folder and its parents.
void make_folder(const std::string& folder);

/// Refuses an output that is one of `others` under any name. Empty paths and "-" are no files.
void refuse_overwrite(const std::string& output, std::span<const std::string> others);

}  // namespace nowait
