#include "core/model/names.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <functional>
#include <mutex>
#include <span>

#include "core/model/error.hpp"
#include "core/model/huge_pages.hpp"
#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// Enough for the names of all streams, or of both ends of all links.
constexpr unsigned number_bits = 25;
constexpr std::uint32_t number_mask = (1U << number_bits) - 1;

/// Solving looks no name up, and the buckets of more would take the room of its frames.
constexpr std::uint32_t most_names_kept_indexed = 4'000'000;

std::uint64_t hash_of(std::string_view name) {
    return std::hash<std::string_view>{}(name);
}

/// The bits of the hash that a bucket keeps. The lower ones choose the bucket.
std::uint32_t tag_of(std::uint64_t hash) {
    return static_cast<std::uint32_t>(hash) & ~number_mask;
}

}  // namespace

std::size_t NameTable::bucket_of(std::string_view name, std::uint64_t hash) const {
    const std::size_t mask = buckets_.size() - 1;
    std::size_t at = hash & mask;
    while (buckets_[at] != 0 &&
           (tag_of(buckets_[at]) != tag_of(hash) || (*this)[(buckets_[at] & number_mask) - 1] != name)) {
        at = (at + 1) & mask;
    }
    return at;
}

void NameTable::reserve(std::size_t count) {
    constexpr std::size_t usual_length = 8;
    ends_.reserve(count + 1);
    text_.reserve(count * usual_length);
    prefer_huge_pages(ends_.data(), count * sizeof(std::uint32_t));
    prefer_huge_pages(text_.data(), count * usual_length);
}

/// Growing empties the buckets.
void NameTable::make_room(std::size_t count) const {
    if (count >= number_mask) {
        throw InputError(fmt::format("there are more names than the limit of {}", number_mask));
    }
    if (const std::size_t wanted = count + count / 2 + 1; wanted > buckets_.size()) {
        buckets_ = std::vector<Bucket>();
        buckets_.reserve(std::bit_ceil(wanted));
        prefer_huge_pages(buckets_.data(), std::bit_ceil(wanted) * sizeof(Bucket));
        buckets_.resize(std::bit_ceil(wanted));
        indexed_ = 0;
    }
}

void NameTable::refuse_more_text() {
    throw InputError("the names exceed the limit of 4 GiB in all");
}

std::optional<std::uint32_t> NameTable::index_appended() {
    const std::optional<std::uint32_t> repeated = index_the_rest();
    if (size() > most_names_kept_indexed) {
        buckets_ = std::vector<Bucket>();
        indexed_ = 0;
    }
    return repeated;
}

std::optional<std::uint32_t> NameTable::index_the_rest() const {
    make_room(size() + 1);
    std::array<std::uint64_t, 32> hashes{};
    while (indexed_ < size()) {
        const std::uint32_t count = std::min<std::uint32_t>(hashes.size(), size() - indexed_);
        for (std::uint32_t k = 0; k < count; ++k) {
            hashes[k] = hash_of((*this)[indexed_ + k]);
            __builtin_prefetch(&buckets_[hashes[k] & (buckets_.size() - 1)]);
        }
        for (const std::uint64_t hash : std::span(hashes).first(count)) {
            Bucket& bucket = buckets_[bucket_of((*this)[indexed_], hash)];
            if (bucket != 0) {
                return indexed_;
            }
            bucket = tag_of(hash) | ++indexed_;
        }
    }
    return std::nullopt;
}

std::pair<std::uint32_t, bool> NameTable::insert(std::string_view name) {
    make_room(size() + 1);
    if (indexed_ < size()) {
        invariant(!index_the_rest(), "the names of a table differ");
    }
    const std::uint64_t hash = hash_of(name);
    Bucket& bucket = buckets_[bucket_of(name, hash)];
    if (bucket != 0) {
        return {(bucket & number_mask) - 1, false};
    }
    append(name);
    bucket = tag_of(hash) | ++indexed_;
    return {size() - 1, true};
}

std::optional<std::uint32_t> NameTable::find(std::string_view name) const {
    // Several threads may look names up, and the first of them makes the buckets of a large table.
    static std::mutex making_buckets;
    if (size() > most_names_kept_indexed) {
        const std::lock_guard lock(making_buckets);
        invariant(!index_the_rest(), "the names of a table differ");
    }
    const Bucket bucket = buckets_[bucket_of(name, hash_of(name))];
    return bucket == 0 ? std::nullopt : std::optional((bucket & number_mask) - 1);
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
