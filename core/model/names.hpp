#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace nowait {

/// Distinct names, numbered from 0 in the order of their arrival. Packed, to hold millions.
class NameTable {
public:
    /// The name's number, and whether the name is new. Expected O(length).
    std::pair<std::uint32_t, bool> insert(std::string_view name);

    [[nodiscard]] std::optional<std::uint32_t> find(std::string_view name) const;

    /// For many names that should all be new: `append` each, and then call `index_appended` before any other
    /// function. That is quicker than `insert`, since it can ask for memory ahead. It gives the number of the
    /// first name that was there already; the table is then good for reading its names only.
    void append(std::string_view name) {
        text_ += name;
        if (text_.size() > UINT32_MAX) [[unlikely]] {
            refuse_more_text();
        }
        ends_.push_back(static_cast<std::uint32_t>(text_.size()));
    }
    [[nodiscard]] std::optional<std::uint32_t> index_appended();

    /// Makes room for `count` names, which spares copying.
    void reserve(std::size_t count);

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(ends_.size() - 1); }

    [[nodiscard]] std::string_view operator[](std::uint32_t id) const {
        return {text_.data() + ends_[id], ends_[id + 1] - ends_[id]};
    }

private:
    /// A name's number plus one, under a few bits of its hash by which probing seldom touches the text. 0 if
    /// free.
    using Bucket = std::uint32_t;

    [[nodiscard]] std::size_t bucket_of(std::string_view name, std::uint64_t hash) const;
    void make_room(std::size_t count) const;
    [[nodiscard]] std::optional<std::uint32_t> index_the_rest() const;
    [[noreturn]] static void refuse_more_text();

    /// How many names are in the buckets. Those of millions are made only once a name is looked up.
    mutable std::uint32_t indexed_ = 0;
    std::string text_;
    std::vector<std::uint32_t> ends_{0};
    mutable std::vector<Bucket> buckets_ = std::vector<Bucket>(16);
};

/// A user's text made safe for one line of a terminal, script or picture: control characters become \xNN.
[[nodiscard]] std::string printable(std::string_view text);

/// `printable`, in quotes, and cut short if it is long. For messages.
[[nodiscard]] std::string quote(std::string_view text);

/// "1 stream", "2 streams".
[[nodiscard]] std::string count_of(std::size_t count, std::string_view noun);

}  // namespace nowait
