#include "algorithms/exact/batch.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"

namespace nowait {

void BatchTools::merge(const Batch& inherited, const Batch& joining, std::uint32_t frame, Batch& out) {
    out.bundles.clear();
    out.rows.resize(inherited.rows.size() + joining.rows.size());
    auto old_bundle = inherited.bundles.begin();
    auto new_bundle = joining.bundles.begin();
    const std::uint32_t* old_row = inherited.rows.data();
    const std::uint32_t* new_row = joining.rows.data();
    std::uint32_t* row = out.rows.data();
    for (;;) {
        const std::uint64_t old_ports =
            old_bundle == inherited.bundles.end() ? UINT64_MAX : old_bundle->ports();
        const std::uint64_t new_ports =
            new_bundle == joining.bundles.end() ? UINT64_MAX : new_bundle->ports();
        if (old_ports == UINT64_MAX && new_ports == UINT64_MAX) {
            return;
        }
        Bundle merged;
        if (old_ports <= new_ports) {
            merged = *old_bundle++;
            row = std::copy_n(old_row, merged.count, row);
            old_row += merged.count;
        }
        if (new_ports <= old_ports) {
            const Bundle& added = *new_bundle++;
            row = std::transform(new_row, new_row + added.count, row,
                                 [&](std::uint32_t first) { return first + frame; });
            new_row += added.count;
            merged = {added.begin, added.end, merged.count + added.count};
        }
        out.bundles.push_back(merged);
    }
}

void BatchTools::split(const Batch& batch, std::uint32_t numerator, std::uint32_t denominator, Batch& first,
                       Batch& second) {
    const std::span<const std::uint32_t> taken = share_.take(batch.bundles, numerator, denominator);
    const std::size_t taken_rows = std::accumulate(taken.begin(), taken.end(), std::size_t{0});
    first.rows.resize(taken_rows);
    second.rows.resize(batch.rows.size() - taken_rows);
    first.bundles.resize(taken.size());
    second.bundles.resize(taken.size());
    const std::uint32_t* row = batch.rows.data();
    struct Cursor {
        Bundle* bundle;
        std::uint32_t* row;
    };
    const auto give = [&](Cursor& to, const Bundle& from, std::uint32_t count) {
        *to.bundle = {from.begin, from.end, count};
        to.bundle += count != 0 ? 1 : 0;
        to.row = std::copy_n(row, count, to.row);
        row += count;
    };
    Cursor to_first{first.bundles.data(), first.rows.data()};
    Cursor to_second{second.bundles.data(), second.rows.data()};
    for (std::size_t i = 0; i < taken.size(); ++i) {
        give(to_first, batch.bundles[i], taken[i]);
        give(to_second, batch.bundles[i], batch.bundles[i].count - taken[i]);
    }
    first.bundles.resize(to_first.bundle - first.bundles.data());
    second.bundles.resize(to_second.bundle - second.bundles.data());
}

void BatchTools::colour(const Batch& batch, Range layers, std::span<Ticks> times) {
    ranks_.assign(batch.bundles);
    last_ending_at_.assign(ranks_.size(), 0);
    in_use_.clear();
    colours_.resize(batch.rows.size());
    pool_.resize(std::min<std::size_t>(batch.rows.size(), layers.length()));
    std::uint32_t* pool_end = pool_.data();
    constexpr std::uint32_t prefetch_distance = 32;
    const std::uint32_t* const rows = batch.rows.data();
    const auto last_row = static_cast<std::uint32_t>(batch.rows.size() - 1);
    std::uint32_t* const colours = colours_.data();
    std::uint32_t fresh = 0;
    std::uint32_t swept = 0;
    std::uint32_t done = 0;
    for (const Bundle& bundle : batch.bundles) {
        for (; swept <= ranks_[bundle.begin]; ++swept) {
            for (std::uint32_t entry = last_ending_at_[swept]; entry != 0; entry = in_use_[entry - 1].next) {
                pool_end =
                    std::copy_n(&colours_[in_use_[entry - 1].first], in_use_[entry - 1].count, pool_end);
            }
        }
        // A new colour is opened only when all others are in use on this port.
        for (; static_cast<std::uint32_t>(pool_end - pool_.data()) < bundle.count; ++pool_end) {
            invariant(fresh < pool_.size(), "no port has more frames than the window has layers");
            *pool_end = fresh++;
        }
        pool_end -= bundle.count;
        // A frame in layer c is injected in slot c plus the number of ports to its left.
        const Ticks base =
            layers.begin + (bundle.begin < switches_ ? bundle.begin : bundle.begin - switches_);
        for (std::uint32_t i = 0, count = bundle.count; i < count; ++i) {
            // The rows lie far apart in memory.
            __builtin_prefetch(&times[rows[std::min(done + i + prefetch_distance, last_row)]], 1);
            colours[done + i] = pool_end[i];
            times[rows[done + i]] = base + pool_end[i];
        }
        std::uint32_t& last = last_ending_at_[ranks_[bundle.end]];
        in_use_.push_back({done, bundle.count, last});
        last = static_cast<std::uint32_t>(in_use_.size());
        done += bundle.count;
    }
    invariant(done == batch.rows.size(), "every frame of a batch is in a bundle");
}

}  // namespace nowait
