#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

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

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool is_end(Place place) const { return place.block == blocks_.size(); }
    [[nodiscard]] const Item& operator[](Place place) const { return blocks_[place.block][place.index]; }
    /// A change must keep the order.
    [[nodiscard]] Item& operator[](Place place) { return blocks_[place.block][place.index]; }

    [[nodiscard]] Place next(Place place) const {
        return ++place.index < blocks_[place.block].size() ? place : Place{place.block + 1, 0};
    }

    /// The first item whose key is at least `value`. O(log size).
    [[nodiscard]] Place lower_bound(Ticks value) const {
        const auto block = std::ranges::partition_point(
            blocks_, [&](const std::vector<Item>& items) { return items.back().*key < value; });
        const auto number = static_cast<std::size_t>(block - blocks_.begin());
        if (block == blocks_.end()) {
            return {number, 0};
        }
        return {number,
                static_cast<std::size_t>(std::ranges::lower_bound(*block, value, {}, key) - block->begin())};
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
            return;
        }
        place = is_end(place) ? Place{place.block - 1, blocks_.back().size()} : place;
        std::vector<Item>& items = blocks_[place.block];
        items.insert(items.begin() + place.index, item);
        if (items.size() == largest_block) {
            std::vector<Item> upper(items.begin() + largest_block / 2, items.end());
            items.resize(largest_block / 2);
            items.shrink_to_fit();
            blocks_.insert(blocks_.begin() + place.block + 1, std::move(upper));
        }
    }

    /// Returns the place of the item after it. Places before it stay valid.
    Place erase(Place place) {
        --size_;
        std::vector<Item>& items = blocks_[place.block];
        items.erase(items.begin() + place.index);
        if (items.empty()) {
            blocks_.erase(blocks_.begin() + place.block);
            return place;
        }
        return place.index < items.size() ? place : Place{place.block + 1, 0};
    }

private:
    /// Moving a block then costs about as much as finding it.
    static constexpr std::size_t largest_block = 512;

    /// None is empty.
    std::vector<std::vector<Item>> blocks_;
    std::size_t size_ = 0;
};

}  // namespace nowait
