#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "core/model/random.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// Items in the order of a key, in blocks of bounded size. A short list is one plain vector, and an
/// insertion into a list of millions moves one block. Any change makes all earlier places invalid.
template <typename Item, Ticks Item::*key>
class SortedList {
public:
    /// An item's position. The first is `{}`.
    struct Place {
        std::size_t block = 0;
        std::size_t index = 0;
    };

    SortedList() = default;

    explicit SortedList(std::span<const Item> sorted) : size_(sorted.size()) {
        for (; !sorted.empty(); sorted = sorted.subspan(blocks_.back().size())) {
            const std::span<const Item> block = sorted.first(std::min(sorted.size(), largest_block / 2));
            blocks_.emplace_back(block.begin(), block.end());
            last_keys_.push_back(block.back().*key);
        }
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool is_end(Place place) const { return place.block == last_keys_.size(); }
    [[nodiscard]] const Item& operator[](Place place) const { return blocks_[place.block][place.index]; }

    /// The change must keep the order. All places stay valid.
    void replace(Place place, const Item& item) {
        blocks_[place.block][place.index] = item;
        note_last_key(place.block);
    }

    [[nodiscard]] Place next(Place place) const {
        return ++place.index < blocks_[place.block].size() ? place : Place{place.block + 1, 0};
    }

    /// The items from `place` on that lie side by side in memory, of which there is at least one.
    [[nodiscard]] std::span<const Item> block_from(Place place) const {
        return std::span(blocks_[place.block]).subspan(place.index);
    }

    /// Before the first item comes the last. The list must not be empty.
    [[nodiscard]] Place before(Place place) const {
        if (place.index > 0) {
            return {place.block, place.index - 1};
        }
        const std::size_t block = (place.block == 0 ? blocks_.size() : place.block) - 1;
        return {block, blocks_[block].size() - 1};
    }

    /// Any item, each about as likely as any other. The list must not be empty. O(1).
    [[nodiscard]] Place random_place(Random& random) const {
        const std::size_t block = random.below(blocks_.size());
        return {block, random.below(blocks_[block].size())};
    }

    /// The first item whose key is at least `value`. O(log size).
    [[nodiscard]] Place lower_bound(Ticks value) const {
        const auto block =
            static_cast<std::size_t>(std::ranges::lower_bound(last_keys_, value) - last_keys_.begin());
        if (block == blocks_.size()) {
            return {block, 0};
        }
        const std::vector<Item>& items = blocks_[block];
        if (block == 0) {
            return {
                0, static_cast<std::size_t>(std::ranges::lower_bound(items, value, {}, key) - items.begin())};
        }
        // A long list is not in the cache. Its keys are spread about evenly, so a guess reads less of it.
        const auto part = static_cast<double>(value - last_keys_[block - 1]) /
                          static_cast<double>(last_keys_[block] - last_keys_[block - 1]);
        return {block, walk_to(value, items,
                               static_cast<std::size_t>(part * static_cast<double>(items.size() - 1)))};
    }

    /// The same, in O(1) if the item is near `hint`. That may be any place, even one that is no longer valid.
    [[nodiscard]] Place lower_bound(Ticks value, Place hint) const {
        const std::size_t block = hint.block;
        if (block >= last_keys_.size() || last_keys_[block] < value ||
            (block > 0 && last_keys_[block - 1] >= value)) {
            return lower_bound(value);
        }
        return {block, walk_to(value, blocks_[block], std::min(hint.index, blocks_[block].size() - 1))};
    }

    /// Calls `visit(item)` for the items from `place` on whose keys are below `end`.
    template <typename Visit>
    void for_each(Place place, Ticks end, const Visit& visit) const {
        for (; !is_end(place); place = {place.block + 1, 0}) {
            const std::vector<Item>& items = blocks_[place.block];
            for (auto item = items.begin() + place.index; item != items.end(); ++item) {
                if ((*item).*key >= end) {
                    return;
                }
                visit(*item);
            }
        }
    }

    /// Puts `item` in front of the one at `place`, which must keep the order.
    void insert(Place place, const Item& item) {
        ++size_;
        if (blocks_.empty()) {
            blocks_.push_back({item});
            last_keys_.push_back(item.*key);
            return;
        }
        place = is_end(place) ? Place{place.block - 1, blocks_.back().size()} : place;
        std::vector<Item>& items = blocks_[place.block];
        // `vector::insert` moves items with default values one by one.
        static_assert(std::is_trivially_copyable_v<Item>);
        items.push_back(item);
        Item* const at = &items[place.index];
        std::memmove(at + 1, at, (items.size() - 1 - place.index) * sizeof(Item));
        *at = item;
        if (items.size() == largest_block) {
            std::vector<Item> upper(items.begin() + largest_block / 2, items.end());
            items.resize(largest_block / 2);
            items.shrink_to_fit();
            last_keys_.insert(last_keys_.begin() + place.block + 1, upper.back().*key);
            blocks_.insert(blocks_.begin() + place.block + 1, std::move(upper));
        }
        note_last_key(place.block);
    }

    /// Returns the place of the item after it. Places before it stay valid.
    Place erase(Place place) {
        --size_;
        std::vector<Item>& items = blocks_[place.block];
        items.erase(items.begin() + place.index);
        if (items.empty()) {
            blocks_.erase(blocks_.begin() + place.block);
            last_keys_.erase(last_keys_.begin() + place.block);
            return place;
        }
        note_last_key(place.block);
        return place.index < items.size() ? place : Place{place.block + 1, 0};
    }

private:
    /// Moving a block then costs about as much as finding it.
    static constexpr std::size_t largest_block = 128;

    /// The block's last key must be at least `value`.
    static std::size_t walk_to(Ticks value, const std::vector<Item>& items, std::size_t index) {
        while (items[index].*key < value) {
            ++index;
        }
        while (index > 0 && items[index - 1].*key >= value) {
            --index;
        }
        return index;
    }

    void note_last_key(std::size_t block) { last_keys_[block] = blocks_[block].back().*key; }

    /// None is empty.
    std::vector<std::vector<Item>> blocks_;
    /// Of each block, side by side, so that a search reads one block only.
    std::vector<Ticks> last_keys_;
    std::size_t size_ = 0;
};

}  // namespace nowait
