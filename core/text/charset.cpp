#include "core/text/charset.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "core/model/error.hpp"
#include "core/model/names.hpp"

namespace nowait {
namespace {

using Converter = std::unique_ptr<void, int (*)(iconv_t)>;

/// Null if iconv knows no such conversion.
Converter open_converter(const char* from, const char* to) {
    iconv_t converter = iconv_open(to, from);
    return {reinterpret_cast<std::intptr_t>(converter) == -1 ? nullptr : converter, iconv_close};
}

/// Windows saves its own extensions under the names of the standards, so those are read as the extensions.
/// The standard Shift_JIS would also turn each backslash into a yen sign.
std::string iconv_name(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 7> extensions{
        {{"shiftjis", "CP932"},
         {"sjis", "CP932"},
         {"euckr", "CP949"},
         {"ksc56011987", "CP949"},
         {"windows949", "CP949"},
         {"windows950", "CP950"},
         {"gb2312", "GBK"}}};
    std::string key;
    for (const char c : name) {
        if (c != '-' && c != '_') {
            key += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
        }
    }
    for (const auto& [standard, extension] : extensions) {
        if (key == standard) {
            return std::string(extension);
        }
    }
    return std::string(name);
}

/// iconv takes a name without letters for the locale's encoding, and what follows a second slash, as in
/// "//IGNORE", as leave to drop bad bytes.
bool is_plain_name(std::string_view name) {
    const auto is_alphanumeric = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; };
    return !name.empty() && is_alphanumeric(name.front()) && std::ranges::count(name, '/') <= 1 &&
           std::ranges::all_of(name, [&](char c) {
               return is_alphanumeric(c) || std::string_view("-_.:/()").find(c) != std::string_view::npos;
           });
}

/// `iconv --list` ends each name with slashes, unless it prints to a terminal.
std::string_view without_final_slashes(std::string_view name) {
    return name.substr(0, name.find_last_not_of('/') + 1);
}

Charset& charset_of_process() {
    static Charset charset;
    return charset;
}

}  // namespace

Charset::Charset(std::string_view name) : name_(name), code_(iconv_name(without_final_slashes(name))) {
    if (!is_plain_name(code_) || !open_converter(code(), "UTF-8")) {
        throw InputError(fmt::format(
            "unknown encoding {}; common ones are windows-1250, windows-1251, windows-1252, GBK, GB18030, "
            "Big5, EUC-KR and Shift_JIS, and 'iconv --list' names all",
            quote(name)));
    }
}

const Charset& default_charset() {
    return charset_of_process();
}

void set_default_charset(Charset charset) {
    charset_of_process() = std::move(charset);
}

bool transcode(std::string_view bytes, const char* from, const char* to, std::string& text) {
    const Converter converter = open_converter(from, to);
    if (!converter) {
        throw InputError(
            fmt::format("this system cannot convert {} to {}; save the file as UTF-8", from, to));
    }
    char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
    std::size_t in_left = bytes.size();
    std::array<char, 1 << 16> chunk{};
    const auto convert = [&](char** source) {
        char* out = chunk.data();
        std::size_t out_left = chunk.size();
        const bool valid =
            iconv(converter.get(), source, &in_left, &out, &out_left) != SIZE_MAX || errno == E2BIG;
        text.append(chunk.data(), out);
        return valid;
    };
    while (in_left > 0) {
        if (!convert(&in)) {
            return false;
        }
    }
    // Some decoders, such as that of Windows-1258, hold a letter back in case an accent follows.
    return convert(nullptr);
}

}  // namespace nowait
