// Character encodings, through iconv.
#pragma once

#include <string>
#include <string_view>

namespace nowait {

/// The encoding of the files that are not in Unicode, if the user has named one.
class Charset {
public:
    Charset() = default;
    /// Takes any name that iconv knows. Throws InputError with the bare cause for another.
    explicit Charset(std::string_view name);

    [[nodiscard]] bool is_named() const { return !name_.empty(); }
    /// As the user spelt it.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// What to ask iconv for.
    [[nodiscard]] const char* code() const { return code_.c_str(); }

private:
    std::string name_;
    std::string code_;
};

/// The charset of the readers that are given none. Like the locale, it is set by a program before it reads
/// anything or starts a thread, and child processes inherit it. The library never sets it.
[[nodiscard]] const Charset& default_charset();
void set_default_charset(Charset charset);

/// Appends to `text` as far as the bytes are valid in `from` and can be written in `to`, and returns whether
/// that was all of them.
bool transcode(std::string_view bytes, const char* from, const char* to, std::string& text);

}  // namespace nowait
