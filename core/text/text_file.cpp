#include "core/text/text_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <optional>
#include <utility>

#include "core/model/error.hpp"
#include "core/model/huge_pages.hpp"
#include "core/model/limits.hpp"
#include "core/model/names.hpp"
#include "core/text/descriptor.hpp"
#include "core/text/workbook.hpp"

namespace nowait {
namespace {

using namespace std::string_view_literals;

std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : printable(path);
}

/// "file:line" of the place where `text_before` ends.
std::string place_after(const std::string& name, std::string_view text_before) {
    const char line_end = text_before.find('\n') == std::string_view::npos ? '\r' : '\n';
    return fmt::format("{}:{}", name, 1 + std::ranges::count(text_before, line_end));
}

[[noreturn]] void fail_after(const std::string& name, std::string_view text_before, std::string_view cause) {
    throw InputError(fmt::format("{}: {}", place_after(name, text_before), cause));
}

bool is_utf8(std::string_view bytes) {
    unsigned char high_bits = 0;
    for (const char c : bytes) {
        high_bits |= static_cast<unsigned char>(c);
    }
    // Unlike its UTF-8 writer, iconv's UTF-16 writer refuses surrogates and values beyond Unicode.
    std::string ignored;
    return high_bits < 0x80 || transcode(bytes, "UTF-8", "UTF-16LE", ignored);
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

constexpr std::string_view charset_advice =
    "name its encoding, as in --charset windows-1251 or --charset GBK";

bool is_beyond_ascii(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

/// "file:line" and the text of the first word that is not ASCII, by which a user can judge the decoding.
std::pair<std::string, std::string> first_foreign_word(const TextFile& file) {
    constexpr std::string_view breaks = " ,;\t\r\n\"";
    const std::string_view text = file.text;
    const std::size_t at = std::ranges::find_if(text, is_beyond_ascii) - text.begin();
    const std::size_t begin = text.find_last_of(breaks, at) + 1;
    return {place_after(file.name, text.substr(0, at)),
            quote(text.substr(begin, text.find_first_of(breaks, at) - begin))};
}

void decode_unnamed(std::string bytes, TextFile& file) {
    if (is_utf8(bytes)) {
        file.text = std::move(bytes);
    } else if (const bool is_marked = bytes.starts_with("\xef\xbb\xbf"); is_marked || is_mostly_utf8(bytes)) {
        transcode(bytes, "UTF-8", "UTF-8", file.text);
        fail_after(file.name, file.text,
                   fmt::format("the file is in UTF-8, but this line has a byte that is not; save it again{}",
                               is_marked ? "" : fmt::format(", or {}", charset_advice)));
    } else if (transcode(bytes, "WINDOWS-1252", "UTF-8", file.text)) {
        const auto [place, word] = first_foreign_word(file);
        file.warn(fmt::format(
            "{}: the file is not in UTF-8, so Windows-1252 is assumed, which gives {}; if that is wrong, {}",
            place, word, charset_advice));
    } else {
        fail_after(file.name, file.text,
                   fmt::format("the text is not UTF-8, UTF-16 or Windows-1252; {}", charset_advice));
    }
}

/// Is this UTF-8 made of the charset's own characters, as a schedule is that we wrote for a file in that
/// charset? Those take no more bytes there. GB18030 has all others too, but spends four bytes on them.
bool is_within(std::string_view utf8, const Charset& charset) {
    std::string encoded;
    return transcode(utf8, "UTF-8", charset.code(), encoded) && encoded.size() <= utf8.size();
}

/// One command may read files in the charset beside files in UTF-8, and a few words of Chinese or Korean can
/// be valid UTF-8 by chance.
void decode_named(std::string bytes, const Charset& charset, TextFile& file) {
    const bool is_valid = transcode(bytes, charset.code(), "UTF-8", file.text);
    if (!is_utf8(bytes)) {
        if (!is_valid) {
            fail_after(file.name, file.text,
                       fmt::format("this line has a byte that is not valid {}; is --charset right?",
                                   charset.name()));
        }
        return;
    }
    if (std::ranges::none_of(bytes, is_beyond_ascii)) {
        // ISO 2022 spells its characters in ASCII, behind an escape.
        if (!is_valid || bytes.find('\x1b') == std::string::npos) {
            file.text = std::move(bytes);
        }
    } else if (!is_valid || is_within(bytes, charset)) {
        file.text = std::move(bytes);
    } else {
        const auto [place, word] = first_foreign_word(file);
        file.warn(
            fmt::format("{}: the file is read as {}, which gives {}, but is valid UTF-8 too; if it is that, "
                        "save it with a byte-order mark",
                        place, charset.name(), word));
    }
}

/// Without the white space and the comments in front. Empty if a comment is never closed.
std::string_view after_comments(std::string_view text) {
    for (;;) {
        text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
        if (text.starts_with("//")) {
            text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
        } else if (text.starts_with("/*")) {
            const std::size_t close = text.find("*/", 2);
            text.remove_prefix(close == std::string_view::npos ? text.size() : close + 2);
        } else {
            return text;
        }
    }
}

/// Empties the two fence lines of a Markdown code block that is the whole text, as when it is pasted.
void remove_fences(std::string& text) {
    constexpr std::string_view fence = "```";
    if (!text.starts_with(fence)) {
        return;
    }
    const std::size_t opening_end = text.find_first_of("\r\n");
    const std::size_t closing_end = text.find_last_not_of(" \t\r\n") + 1;
    if (opening_end < closing_end && std::string_view(text).substr(0, closing_end).ends_with(fence)) {
        text.erase(closing_end - fence.size());
        text.erase(0, opening_end);
    }
}

}  // namespace

bool TextFile::is_json() const {
    const std::string_view start = after_comments(text);
    // A title such as "[draft]" is no array.
    return start.starts_with('{') ||
           (start.starts_with('[') && after_comments(start.substr(1)).find_first_of("{[]\"-0123456789") == 0);
}

TextFile decode_text(std::string name, std::string bytes, Warn warn, const Charset& charset) {
    TextFile file{std::move(name), {}, std::move(warn)};
    if (is_zip(bytes)) {
        try {
            file.sheets = read_workbook(bytes);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", file.name, error.what()));
        }
        file.text = std::move(bytes);
        return file;
    }
    if (bytes.starts_with("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")) {
        throw InputError(fmt::format(
            "{}: this is an .xls workbook, or one with a password; save it as .xlsx without a password",
            file.name));
    }
    if (const char* encoding = wide_encoding(bytes)) {
        if (!transcode(bytes, encoding, "UTF-8", file.text)) {
            fail_after(file.name, file.text, fmt::format("the text is not valid {}", encoding));
        }
    } else if (charset.is_named() && !bytes.starts_with("\xef\xbb\xbf")) {
        decode_named(std::move(bytes), charset, file);
    } else {
        decode_unnamed(std::move(bytes), file);
    }
    while (file.text.starts_with("\xef\xbb\xbf")) {
        file.text.erase(0, 3);
    }
    if (file.text.ends_with('\x1a')) {
        file.text.pop_back();  // The end-of-file mark of DOS.
    }
    remove_fences(file.text);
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

TextFile read_text(const std::string& path, Warn warn, const Charset& charset) {
    return decode_text(display_name(path), read_bytes(path), std::move(warn), charset);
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

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return result;
}

}  // namespace nowait
