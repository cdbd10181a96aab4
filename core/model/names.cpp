#include "core/model/names.hpp"

#include <fmt/core.h>

#include <bit>
#include <functional>

namespace nowait {
namespace {

std::uint32_t hash_of(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(name));
}

}  // namespace

std::size_t NameTable::bucket_of(std::string_view name, std::uint32_t hash) const {
    const std::size_t mask = buckets_.size() - 1;
    std::size_t at = hash & mask;
    while (buckets_[at].id_plus_one != 0 &&
           (buckets_[at].hash != hash || (*this)[buckets_[at].id_plus_one - 1] != name)) {
        at = (at + 1) & mask;
    }
    return at;
}

void NameTable::reserve(std::size_t count) {
    const std::size_t wanted = count + count / 2 + 1;
    if (wanted <= buckets_.size()) {
        return;
    }
    std::vector<Bucket> larger(std::bit_ceil(wanted));
    const std::size_t mask = larger.size() - 1;
    for (const Bucket& bucket : buckets_) {
        if (bucket.id_plus_one != 0) {
            std::size_t at = bucket.hash & mask;
            while (larger[at].id_plus_one != 0) {
                at = (at + 1) & mask;
            }
            larger[at] = bucket;
        }
    }
    buckets_ = std::move(larger);
}

std::pair<std::uint32_t, bool> NameTable::insert(std::string_view name) {
    reserve(ends_.size());
    const std::uint32_t hash = hash_of(name);
    Bucket& bucket = buckets_[bucket_of(name, hash)];
    if (bucket.id_plus_one != 0) {
        return {bucket.id_plus_one - 1, false};
    }
    text_ += name;
    ends_.push_back(text_.size());
    bucket = {hash, size()};
    return {size() - 1, true};
}

std::optional<std::uint32_t> NameTable::find(std::string_view name) const {
    const Bucket& bucket = buckets_[bucket_of(name, hash_of(name))];
    return bucket.id_plus_one == 0 ? std::nullopt : std::optional(bucket.id_plus_one - 1);
}

std::string printable(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte < 0x20 || byte == 0x7f) {
            result += fmt::format("\\x{:02x}", byte);
        } else {
            result += c;
        }
    }
    return result;
}

std::string quote(std::string_view text) {
    std::size_t kept = 60;
    if (text.size() <= kept) {
        return "'" + printable(text) + "'";
    }
    while (kept > 0 && (static_cast<unsigned char>(text[kept]) & 0xc0U) == 0x80) {
        --kept;  // Never cut a UTF-8 sequence.
    }
    return "'" + printable(text.substr(0, kept)) + "...'";
}

std::string count_of(std::size_t count, std::string_view noun) {
    const std::string_view plural = noun.ends_with("ch") ? "es" : "s";
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : plural);
}

}  // namespace nowait
