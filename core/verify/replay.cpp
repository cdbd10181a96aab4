// Where the cycle has few enough cells, bitmaps show which links are clean. All other links are sorted out
// by `find_overlaps`, which also names the streams.
#include "core/verify/replay.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>

#include "core/model/buckets.hpp"
#include "core/model/workers.hpp"
#include "core/verify/link_bitmap.hpp"

namespace nowait {
namespace {

/// 256 MiB.
constexpr Ticks most_bitmap_cells = Ticks{1} << 31;

/// Streams lie far apart in memory, so their rows are asked for this many streams before they are needed.
constexpr std::size_t prefetch_distance = 12;

/// A stream on a link, which is its hop number `hop`.
struct Passage {
    StreamId stream = 0;
    std::uint32_t hop = 0;
};

struct Rows {
    const Instance& instance;
    const Schedule& schedule;
    Ticks cycle;
    std::span<const StreamId> streams;

    [[nodiscard]] Ticks cycle_of(StreamId s) const {
        return std::ssize(schedule.times(s)) * instance.period(s);
    }

    void prefetch(std::span<const Passage> passages, std::size_t i) const {
        __builtin_prefetch(
            schedule.times(passages[std::min(i + prefetch_distance, passages.size() - 1)].stream).data());
    }

    /// Do that many bitmaps fit in memory, and cost less than sorting would?
    [[nodiscard]] bool suit_bitmaps(Ticks cell, Ticks bitmaps) const {
        constexpr Ticks cost_of_sorting_one = 64;
        constexpr Ticks cells_cleared_per_step = 64;
        Wide bitmap_cost = Wide{cycle / cell} * bitmaps / cells_cleared_per_step;
        Wide sorting_cost = 0;
        // Per profile of the instance, what one stream costs in a bitmap; negative until it is known.
        std::vector<Ticks> cost_of_profile(instance.profile_count(), -1);
        for (const StreamId s : streams) {
            const Footprint footprint = instance.footprint(s);
            Ticks& cost = cost_of_profile[instance.profile_number(s)];
            if (cost < 0) {
                const Ticks longest = footprint.longest_hop();
                if (longest > instance.period(s)) {
                    return false;
                }
                const Ticks runs = instance.is_chain() ? 1 : footprint.size();
                cost = saturate(Wide{cycle / instance.period(s)} * runs *
                                (1 + (longest <= cell ? 0 : longest / cell / 64)));
            }
            bitmap_cost += cost;
            sorting_cost += Wide{cost_of_sorting_one} * footprint.size() * schedule.times(s).size();
        }
        return Wide{cycle / cell} * bitmaps <= most_bitmap_cells && bitmap_cost <= sorting_cost;
    }

    void name_collisions(LinkId link, std::span<const Passage> passages, std::size_t most,
                         std::vector<Transmission>& scratch, std::vector<Collision>& found) const {
        scratch.clear();
        // The hops lie far apart in memory, and a loop that does nothing else fetches many at once.
        std::vector<Hop> hops(passages.size());
        std::ranges::transform(passages, hops.begin(),
                               [&](Passage each) { return instance.footprint(each.stream)[each.hop]; });
        for (std::size_t i = 0; i < passages.size(); ++i) {
            const StreamId s = passages[i].stream;
            const Hop hop = hops[i];
            const Ticks own_cycle = cycle_of(s);
            for (const Ticks time : schedule.times(s)) {
                const Ticks start = time + hop.start;
                scratch.push_back({own_cycle,
                                   start >= 0 && start < own_cycle ? start : floor_mod(start, own_cycle),
                                   hop.length, s});
            }
        }
        find_overlaps(link, scratch, most, found);
    }
};

/// Goes along a chain with one bitmap. A frame that stays on holds the next link a slot later. So the next
/// link's bitmap is this one's, less the frames that leave, delayed by a slot, plus the frames that join.
class ChainReplay {
public:
    explicit ChainReplay(const Rows& rows) : rows_(rows) {
        const auto group_by_link_of = [&](Buckets<Passage>& buckets, bool is_first_hop) {
            buckets.assign(rows.instance.link_count(), [&](const auto& emit) {
                for (const StreamId s : rows.streams) {
                    rows.instance.footprint(s).for_each_run([&](const Hop& first, std::uint32_t links) {
                        const std::uint32_t hop = is_first_hop ? 0 : links - 1;
                        emit(first.link + hop, Passage{s, hop});
                    });
                }
            });
        };
        group_by_link_of(joining_, true);
        group_by_link_of(leaving_, false);
        if (rows.suit_bitmaps(1, 1)) {
            bitmap_.emplace(rows.cycle);
        }
    }

    std::vector<Collision> run(std::size_t most) {
        std::vector<Collision> found;
        std::vector<Transmission> scratch;
        bool is_clean = false;
        for (LinkId link = 0; link < rows_.instance.link_count() && found.size() < most; ++link) {
            present_.insert(present_.end(), joining_[link].begin(), joining_[link].end());
            if (is_clean) {
                flip(leaving_[link - 1]);
                bitmap_->delay();
                is_clean = !flip(joining_[link]);
            } else if (update_present(link); present_.empty()) {
                continue;
            } else if (bitmap_) {
                bitmap_->clear();
                is_clean = !flip(present_);
            }
            if (!is_clean) {
                update_present(link);
                rows_.name_collisions(link, present_, most, scratch, found);
            }
        }
        return found;
    }

private:
    /// Drops from `present_` the streams that ended before `link`, and moves the others on to it.
    void update_present(LinkId link) {
        std::size_t kept = 0;
        for (const Passage passage : present_) {
            const Footprint footprint = rows_.instance.footprint(passage.stream);
            if (const std::uint32_t hop = link - footprint[0].link; hop < footprint.size()) {
                present_[kept++] = {passage.stream, hop};
            }
        }
        present_.resize(kept);
    }

    /// Enters the passages in the bitmap, or takes them out again. True if one met a set cell.
    bool flip(std::span<const Passage> passages) {
        bool is_taken = false;
        for (std::size_t i = 0; i < passages.size(); ++i) {
            rows_.prefetch(passages, i);
            const auto [s, hop] = passages[i];
            is_taken |= bitmap_->flip(rows_.schedule.times(s), hop, 1, rows_.cycle_of(s));
        }
        return is_taken;
    }

    const Rows& rows_;
    Buckets<Passage> joining_;
    Buckets<Passage> leaving_;
    std::vector<Passage> present_;
    std::optional<LinkBitmap> bitmap_;
};

/// The longest cell that divides every start and length, so that nothing is rounded.
Ticks cell_for(const Rows& rows) {
    Ticks cell = rows.instance.quantum();
    for (std::size_t i = 0; i < rows.streams.size() && cell > 1; ++i) {
        for (const Ticks time : rows.schedule.times(rows.streams[i])) {
            cell = time % cell == 0 ? cell : std::gcd(cell, time);
        }
    }
    return cell;
}

/// Divides multiples of one number by it, through its inverse modulo 2^64. That is several times as fast.
class ExactDivisor {
public:
    explicit ExactDivisor(Ticks divisor) : shift_(std::countr_zero(static_cast<std::uint64_t>(divisor))) {
        const std::uint64_t odd = divisor >> shift_;
        // Each of Newton's steps doubles the number of bits that are right.
        while (odd * inverse_ != 1) {
            inverse_ *= 2 - odd * inverse_;
        }
    }

    [[nodiscard]] Ticks divide(Ticks multiple) const {
        return static_cast<Ticks>(static_cast<std::uint64_t>(multiple >> shift_) * inverse_);
    }

private:
    int shift_;
    std::uint64_t inverse_ = 1;
};

std::map<Ticks, std::vector<StreamId>> streams_by_cycle(const Rows& rows) {
    std::map<Ticks, std::vector<StreamId>> by_cycle;
    for (const StreamId s : rows.streams) {
        by_cycle[rows.cycle_of(s)].push_back(s);
    }
    return by_cycle;
}

/// Per link, whether it may have a collision. Each link has a bitmap. Streams that repeat soon come first,
/// while the bitmaps are as short as their cycle, so with harmonic periods no row is entered twice.
std::vector<std::uint8_t> find_suspect_links(const Rows& rows) {
    const LinkId links = rows.instance.link_count();
    const Ticks cell = cell_for(rows);
    const bool has_bitmaps = rows.suit_bitmaps(cell, links);
    std::vector<std::uint8_t> is_suspect(links, has_bitmaps ? 0 : 1);
    if (!has_bitmaps) {
        return is_suspect;
    }
    const ExactDivisor in_cells(cell);
    std::vector<LinkBitmap> bitmaps(links, LinkBitmap(1));
    Ticks cells = 1;
    std::vector<Ticks> times;
    for (const auto& [repeat, streams] : streams_by_cycle(rows)) {
        const Ticks cycle = repeat / cell;
        if (cells % cycle != 0) {
            cells = std::lcm(cells, cycle);
            std::ranges::for_each(bitmaps, [&](LinkBitmap& bitmap) { bitmap.repeat_until(cells); });
        }
        for (const StreamId s : streams) {
            times.clear();
            for (const Ticks time : rows.schedule.times(s)) {
                times.push_back(in_cells.divide(time));
            }
            for (const Hop& hop : rows.instance.footprint(s)) {
                if (bitmaps[hop.link].flip(times, in_cells.divide(hop.start), in_cells.divide(hop.length),
                                           cycle)) {
                    is_suspect[hop.link] = 1;
                }
            }
        }
    }
    return is_suspect;
}

std::vector<Collision> replay_routes(const Rows& rows, std::size_t most, unsigned wanted_threads) {
    const std::vector<std::uint8_t> is_suspect = find_suspect_links(rows);
    std::vector<Collision> found;
    if (std::ranges::count(is_suspect, 1) == 0) {
        return found;
    }
    // With one cycle after the other, the sorting of each link has few branches to guess.
    std::vector<StreamId> in_order;
    for (const auto& [repeat, streams] : streams_by_cycle(rows)) {
        in_order.insert(in_order.end(), streams.begin(), streams.end());
    }
    Buckets<Passage> on_link;
    on_link.assign(is_suspect.size(), [&](const auto& emit) {
        for (const StreamId s : in_order) {
            const Footprint footprint = rows.instance.footprint(s);
            for (std::uint32_t k = 0; k < footprint.size(); ++k) {
                if (is_suspect[footprint[k].link] != 0) {
                    emit(footprint[k].link, Passage{s, k});
                }
            }
        }
    });
    // Each job takes a range of links, so that the collisions come in one order on any number of threads.
    constexpr std::size_t passages_worth_a_thread = 50'000;
    constexpr std::size_t jobs_per_thread = 8;
    const std::size_t threads = std::min<std::size_t>(thread_count(wanted_threads),
                                                      1 + on_link.values().size() / passages_worth_a_thread);
    std::vector<std::vector<Collision>> of_job(threads == 1 ? 1 : threads * jobs_per_thread);
    std::vector<std::vector<Transmission>> scratch(threads);
    run_jobs(of_job.size(), threads, [&](std::size_t job, std::size_t thread) {
        const auto first_link = [&](std::size_t k) {
            return static_cast<LinkId>(k * is_suspect.size() / of_job.size());
        };
        for (LinkId link = first_link(job); link < first_link(job + 1) && of_job[job].size() < most; ++link) {
            rows.name_collisions(link, on_link[link], most, scratch[thread], of_job[job]);
        }
    });
    for (const std::vector<Collision>& own : of_job) {
        std::copy_n(own.begin(), std::min(own.size(), most - found.size()), std::back_inserter(found));
    }
    return found;
}

}  // namespace

std::vector<Collision> replay(const Instance& instance, const Schedule& schedule, Ticks cycle,
                              std::span<const StreamId> streams, std::size_t most, unsigned threads) {
    const Rows rows{instance, schedule, cycle, streams};
    return instance.is_chain() ? ChainReplay(rows).run(most) : replay_routes(rows, most, threads);
}

}  // namespace nowait
