#include "experiments/runner/record_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstring>

#include "core/model/error.hpp"
#include "core/text/output_file.hpp"

namespace nowait {
namespace {

/// The beginning of a record, and not a whole one that is wrong.
bool is_torn(const std::string& line) {
    try {
        std::ignore = Json::parse(with_null_for_non_finite({"", line}));
        return false;
    } catch (const InputError&) {
        return line.starts_with('{') || line.starts_with('\0');
    }
}

}  // namespace

std::string records_path(const std::string& folder) {
    return folder + (folder.ends_with('/') ? "" : "/") + "runs.jsonl";
}

RecordFile parse_record_file(const std::string& name, std::string bytes) {
    RecordFile result;
    // A record may be torn inside a character, so this comes before decoding.
    if (const std::string last = bytes.substr(bytes.find_last_of("\r\n") + 1);
        bytes.starts_with('{') && !bytes.starts_with(std::string("{\0", 2)) && is_torn(last)) {
        result.torn_bytes = last.size();
        bytes.resize(bytes.size() - last.size());
    }
    const TextFile file = decode_text(name, std::move(bytes));
    std::size_t number = 0;
    for (std::size_t begin = 0; begin < file.text.size();) {
        const std::size_t end = std::min(file.text.find_first_of("\r\n", begin), file.text.size());
        std::string line = file.text.substr(begin, end - begin);
        ++number;
        if (line.find_first_not_of(" \t") != std::string::npos) {
            result.records.push_back(parse_record(std::move(line), name, number));
        }
        begin = end + (file.text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    }
    return result;
}

RecordFile read_record_file(const std::string& path) {
    return parse_record_file(printable(path), read_bytes(path));
}

RecordLog::RecordLog(const std::string& folder) : path_(records_path(folder)) {
    make_folder(folder);
    file_ = Descriptor(open(path_.c_str(), O_CREAT | O_WRONLY | O_APPEND | O_CLOEXEC, 0666));
    if (!file_.is_open()) {
        fail();
    }
    lock();
    const std::string bytes = read_bytes(path_);
    lock();  // Closing any descriptor of a file, as reading does, gives up the lock.
    RecordFile earlier = parse_record_file(printable(path_), bytes);
    if (bytes.find('\0') < bytes.size() - earlier.torn_bytes) {
        throw InputError(fmt::format("{}:1: records can be added to a file in UTF-8 only", printable(path_)));
    }
    records_ = std::move(earlier.records);
    const bool mended =
        earlier.torn_bytes > 0
            ? ftruncate(file_.get(), static_cast<off_t>(bytes.size() - earlier.torn_bytes)) == 0
            : bytes.empty() || bytes.ends_with('\n') || file_.write_all("\n");
    if (!mended) {
        fail();
    }
}

/// A POSIX lock, since children do not inherit it. File systems without locks are used without.
void RecordLog::lock() const {
    struct flock whole {};
    whole.l_type = F_WRLCK;
    if (fcntl(file_.get(), F_SETLK, &whole) != 0 && (errno == EACCES || errno == EAGAIN)) {
        throw InputError(
            fmt::format("another campaign is writing to {}; give each its own --out", printable(path_)));
    }
}

void RecordLog::fail() const {
    throw InputError(fmt::format("cannot write {}: {}", printable(path_), std::strerror(errno)));
}

void RecordLog::append(const Record& record) {
    const off_t size = lseek(file_.get(), 0, SEEK_END);
    if (!file_.write_all(record_line(record) + "\n")) {
        const int cause = errno;
        std::ignore = ftruncate(file_.get(), size);
        errno = cause;
        fail();
    }
    records_.push_back(record);
}

}  // namespace nowait
