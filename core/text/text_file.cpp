#include "core/text/text_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <optional>
#include <utility>

#include "core/model/error.hpp"
#include "core/model/huge_pages.hpp"
#include "core/model/limits.hpp"
#include "core/model/names.hpp"
#include "core/text/descriptor.hpp"

namespace nowait {
namespace {

using namespace std::string_view_literals;

std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : printable(path);
}

[[noreturn]] void fail_after(const std::string& name, std::string_view text_before, std::string_view cause) {
    throw InputError(fmt::format("{}:{}: {}", name, 1 + std::ranges::count(text_before, '\n'), cause));
}

/// Converts as far as the bytes are valid, and returns whether all of them were.
bool convert(std::string_view bytes, const char* from, const char* to, std::string& text) {
    iconv_t converter = iconv_open(to, from);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw InputError(fmt::format("this system cannot decode {}; save the file as UTF-8", from));
    }
    char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
    std::size_t in_left = bytes.size();
    std::array<char, 1 << 16> chunk{};
    bool valid = true;
    while (valid && in_left > 0) {
        char* out = chunk.data();
        std::size_t out_left = chunk.size();
        valid = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<std::size_t>(-1) ||
                errno == E2BIG;
        text.append(chunk.data(), out);
    }
    iconv_close(converter);
    return valid;
}

bool is_utf8(std::string_view bytes) {
    unsigned char high_bits = 0;
    for (const char c : bytes) {
        high_bits |= static_cast<unsigned char>(c);
    }
    // Unlike its UTF-8 writer, iconv's UTF-16 writer refuses surrogates and values beyond Unicode.
    std::string ignored;
    return high_bits < 0x80 || convert(bytes, "UTF-8", "UTF-16LE", ignored);
}

/// Do the bytes beyond ASCII mostly form UTF-8 sequences? In Windows-1252 they hardly ever do.
bool is_mostly_utf8(std::string_view bytes) {
    std::int64_t balance = 0;
    bool in_sequence = false;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const auto continues = [&](std::size_t at) {
            return at < bytes.size() && (static_cast<unsigned char>(bytes[at]) & 0xc0U) == 0x80;
        };
        if (!in_sequence || !continues(i)) {
            const auto byte = static_cast<unsigned char>(bytes[i]);
            in_sequence = byte >= 0xc2 && continues(i + 1) && (byte < 0xe0 || continues(i + 2));
            balance += in_sequence ? 1 : -(byte >> 7U);
        }
    }
    return balance >= 0;
}

/// The encoding that the first bytes announce. Unmarked UTF-16 shows by the zero beside a plain letter.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
        return "UTF-32";
    }
    if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
        return "UTF-16";
    }
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return nullptr;
}

}  // namespace

bool TextFile::is_json() const {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const std::string_view start = first == std::string::npos ? "" : std::string_view(text).substr(first);
    return start.starts_with('{') || start.starts_with('[') || start.starts_with("//") ||
           start.starts_with("/*");
}

TextFile decode_text(std::string name, std::string bytes) {
    TextFile file{std::move(name), {}};
    if (bytes.starts_with("PK\3\4")) {
        fail_after(file.name, "", "this is a workbook or a zip archive; save the sheet as CSV");
    }
    if (const char* encoding = wide_encoding(bytes)) {
        if (!convert(bytes, encoding, "UTF-8", file.text)) {
            fail_after(file.name, file.text, fmt::format("the text is not valid {}", encoding));
        }
    } else if (is_utf8(bytes)) {
        file.text = std::move(bytes);
    } else if (bytes.starts_with("\xef\xbb\xbf") || is_mostly_utf8(bytes)) {
        convert(bytes, "UTF-8", "UTF-8", file.text);
        fail_after(file.name, file.text,
                   "the file is in UTF-8, but this line has a byte that is not; save it again");
    } else if (!convert(bytes, "WINDOWS-1252", "UTF-8", file.text)) {
        fail_after(file.name, file.text, "the text is not UTF-8, UTF-16 or Windows-1252");
    }
    while (file.text.starts_with("\xef\xbb\xbf")) {
        file.text.erase(0, 3);
    }
    if (file.text.ends_with('\x1a')) {
        file.text.pop_back();  // The end-of-file mark of DOS.
    }
    if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
        fail_after(file.name, std::string_view(file.text).substr(0, zero),
                   "this is not a text file: it holds a zero byte");
    }
    return file;
}

std::string read_bytes(const std::string& path) {
    const auto fail = [&](std::string_view cause) {
        throw InputError(fmt::format("cannot read {}: {}", display_name(path), cause));
    };
    static bool input_was_read = false;
    if (path == "-" && std::exchange(input_was_read, true)) {
        fail("only one input can be '-'");
    }
    const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat status {};
    if (!file.is_open() || fstat(file.get(), &status) != 0) {
        fail(std::strerror(errno));
    }
    std::string bytes;
    std::size_t size = 0;
    for (std::size_t room = status.st_size + 1;; room = std::max<std::size_t>(room, 2 * size)) {
        if (std::max<std::size_t>(size, status.st_size) > limits::file_bytes) {
            fail("it exceeds the limit of 8 GiB");
        }
        if (size == bytes.size()) {
            bytes.reserve(room);
            prefer_huge_pages(bytes.data(), room);
            bytes.resize(room);
        }
        const ssize_t count = read(file.get(), bytes.data() + size, bytes.size() - size);
        if (count < 0 && errno != EINTR) {
            fail(std::strerror(errno));
        }
        size += std::max<ssize_t>(count, 0);
        // Eight zero bytes are no text in any encoding, and a device may never stop giving them.
        if (count == 0 || (size >= 8 && bytes.starts_with("\0\0\0\0\0\0\0\0"sv))) {
            break;
        }
    }
    bytes.resize(size);
    return bytes;
}

TextFile read_text(const std::string& path, Warn warn) {
    TextFile file = decode_text(display_name(path), read_bytes(path));
    file.warn = std::move(warn);
    return file;
}

std::string_view trim(std::string_view text) {
    const auto is_padding = [](std::string_view part) {
        return part == " " || part == "\t" || part == "\xc2\xa0";
    };
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::size_t width : {1, 2}) {
            text.remove_prefix(is_padding(text.substr(0, width)) ? std::min(width, text.size()) : 0);
            text.remove_suffix(text.size() >= width && is_padding(text.substr(text.size() - width)) ? width
                                                                                                    : 0);
        }
    }
    return text;
}

}  // namespace nowait
