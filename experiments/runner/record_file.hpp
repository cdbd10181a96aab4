// runs.jsonl: one record per line, only ever appended to.
#pragma once

#include <string>
#include <vector>

#include "core/text/descriptor.hpp"
#include "experiments/runner/record.hpp"

namespace nowait {

struct RecordFile {
    std::vector<Record> records;
    /// The length of a last line that a kill or a full disk cut short. It is passed over.
    std::size_t torn_bytes = 0;
};

[[nodiscard]] std::string records_path(const std::string& folder);

/// Throws InputError, with the line, for any malformed record but a torn last one.
[[nodiscard]] RecordFile parse_record_file(const std::string& name, std::string bytes);
[[nodiscard]] RecordFile read_record_file(const std::string& path);

/// Holds a folder's record file, which it creates if need be, against other campaigns, and adds to it.
class RecordLog {
public:
    explicit RecordLog(const std::string& folder);

    /// The record is in the file when this returns.
    void append(const Record& record);

    /// All records, earlier ones included.
    [[nodiscard]] const std::vector<Record>& records() const { return records_; }

private:
    void lock() const;
    [[noreturn]] void fail() const;

    std::string path_;
    Descriptor file_;
    std::vector<Record> records_;
};

}  // namespace nowait
