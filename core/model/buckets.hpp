#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace nowait {

/// Values grouped by a small integer key, by a stable counting sort. O(keys + values).
template <typename Value>
class Buckets {
public:
    /// `produce(emit)` must call `emit(key, value)` for every value, with key < keys. It runs twice.
    template <typename Produce>
    void assign(std::size_t keys, const Produce& produce) {
        begins_.assign(keys + 2, 0);
        produce([&](std::size_t key, const Value&) { ++begins_[key + 2]; });
        std::partial_sum(begins_.begin(), begins_.end(), begins_.begin());
        values_.resize(begins_.back());
        produce([&](std::size_t key, const Value& value) { values_[begins_[key + 1]++] = value; });
    }

    [[nodiscard]] std::span<const Value> operator[](std::size_t key) const {
        return {values_.data() + begins_[key], begins_[key + 1] - begins_[key]};
    }

    [[nodiscard]] std::span<Value> operator[](std::size_t key) {
        return {values_.data() + begins_[key], begins_[key + 1] - begins_[key]};
    }

    /// All values, in the order of their keys.
    [[nodiscard]] const std::vector<Value>& values() const { return values_; }

private:
    std::vector<std::size_t> begins_;
    std::vector<Value> values_;
};

}  // namespace nowait
