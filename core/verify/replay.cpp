#include "core/verify/replay.hpp"

#include <algorithm>

#include <cstdint>
#include <numeric>
#include <optional>

#include "core/model/buckets.hpp"

namespace nowait {
namespace {

/// One link's wall clock over a cycle: a bit per cell, set while a frame holds the link.
class Timetable {
public:
    explicit Timetable(Ticks cells) : cells_(cells), words_(cells / 64 + 1) {}

    void clear() { std::ranges::fill(words_, 0); }

    /// Makes everything in the table happen one cell later, in O(1).
    void delay() { zero_ = zero_ == 0 ? cells_ - 1 : zero_ - 1; }

    /// Flips `length` cells from `start` cells after each of `times`, which are in ticks, and again every
    /// `cycle` cells, which divides the table. Returns whether any was set before. Needs length <= cycle.
    bool flip(std::span<const Ticks> times, Ticks ticks_per_cell, Ticks start, Ticks length, Ticks cycle) {
        // Copies, since to the compiler a write to the table might change any member.
        const Ticks cells = cells_;
        const Ticks shift = start + zero_;
        std::uint64_t taken = 0;
        for (const Ticks time : times) {
            Ticks begin = (ticks_per_cell == 1 ? time : time / ticks_per_cell) + shift;
            begin -= begin >= cycle ? cycle : 0;
            if (begin < 0 || begin >= cycle) {
                begin = floor_mod(begin, cycle);
            }
            for (; begin < cells; begin += cycle) {
                taken |= length == 1 ? flip_word(begin >> 6, std::uint64_t{1} << (begin & 63))
                                     : flip_cells(begin, std::min(begin + length, cells)) |
                                           flip_cells(0, begin + length - cells);
            }
        }
        return taken != 0;
    }

private:
    std::uint64_t flip_word(Ticks index, std::uint64_t mask) {
        words_[index] ^= mask;
        return ~words_[index] & mask;
    }

    std::uint64_t flip_cells(Ticks begin, Ticks end) {
        std::uint64_t taken = 0;
        while (begin < end) {
            const Ticks count = std::min(end - begin, 64 - (begin & 63));
            taken |= flip_word(begin >> 6, (~std::uint64_t{0} >> (64 - count)) << (begin & 63));
            begin += count;
        }
        return taken;
    }

    Ticks cells_;
    /// Where wall-clock time 0 is stored.
    Ticks zero_ = 0;
    std::vector<std::uint64_t> words_;
};

/// A stream's passage on consecutive links, from its hop number `hop` on.
struct Passage {
    StreamId stream = 0;
    std::uint32_t hop = 0;
};

/// Goes through the links in order. Where the cycle has few enough cells, a timetable shows which
/// links are clean; all others are sorted out by `find_overlaps`, which also names the streams.
///
/// A frame that stays on a run of links holds the next one a slot later. So the next link's timetable is
/// this one's, less the frames that leave, delayed by a slot, plus the frames that join.
class Replay {
public:
    Replay(const Instance& instance, const Schedule& schedule, Ticks cycle, std::span<const StreamId> streams)
        : instance_(instance), schedule_(schedule), cycle_(cycle) {
        joining_.assign(instance.link_count(), [&](const auto& emit) {
            for_each_passage(
                streams, [&](Passage passage, const Hop& hop, std::uint32_t) { emit(hop.link, passage); });
        });
        if (instance.is_chain()) {
            leaving_.assign(instance.link_count(), [&](const auto& emit) {
                for_each_passage(streams, [&](Passage passage, const Hop& hop, std::uint32_t links) {
                    emit(hop.link + links - 1, Passage{passage.stream, links - 1});
                });
            });
        }
        choose_timetable(streams);
    }

    std::vector<Collision> run(std::size_t most) {
        std::vector<Collision> found;
        bool carry_over = false;
        for (LinkId link = 0; link < instance_.link_count() && found.size() < most; ++link) {
            present_.insert(present_.end(), joining_[link].begin(), joining_[link].end());
            bool clean = false;
            if (carry_over) {
                flip(leaving_[link - 1]);
                table_->delay();
                clean = !flip(joining_[link]);
            } else if (update_present(link); present_.empty()) {
                continue;
            } else if (table_) {
                table_->clear();
                clean = !flip(present_);
            }
            if (!clean) {
                update_present(link);
                name_collisions(link, most, found);
            }
            carry_over = clean && instance_.is_chain();
        }
        return found;
    }

private:
    template <typename Visit>
    void for_each_passage(std::span<const StreamId> streams, const Visit& visit) const {
        for (const StreamId s : streams) {
            std::uint32_t k = 0;
            instance_.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
                visit(Passage{s, k++}, hop, links);
            });
        }
    }

    /// Uses a timetable if it fits in 256 MiB and costs less than sorting would.
    void choose_timetable(std::span<const StreamId> streams) {
        cell_ = instance_.quantum();
        for (std::size_t i = 0; i < streams.size() && cell_ > 1; ++i) {
            for (const Ticks time : schedule_.times(streams[i])) {
                cell_ = time % cell_ == 0 ? cell_ : std::gcd(cell_, time);
            }
        }
        const Ticks cells = cycle_ / cell_;
        Wide table_cost = Wide{cells / 512} * (instance_.is_chain() ? 8 : instance_.link_count());
        Wide sorting_cost = 0;
        for (const StreamId s : streams) {
            const Footprint footprint = instance_.footprint(s);
            Ticks longest = 0;
            Ticks runs = 0;
            footprint.for_each_run([&](const Hop& hop, std::uint32_t) {
                longest = std::max(longest, hop.length);
                ++runs;
            });
            if (longest > instance_.period(s)) {
                return;
            }
            table_cost += Wide{cycle_ / instance_.period(s)} * runs * (1 + longest / cell_ / 64);
            sorting_cost += Wide{64} * footprint.size() * schedule_.times(s).size();
        }
        if (cells <= Ticks{1} << 31 && table_cost <= sorting_cost) {
            table_.emplace(cells);
        }
    }

    /// Drops from `present_` the passages that ended before `link`, and moves the others on to it.
    void update_present(LinkId link) {
        std::size_t kept = 0;
        for (Passage passage : present_) {
            const Footprint footprint = instance_.footprint(passage.stream);
            passage.hop += instance_.is_chain() ? link - footprint[passage.hop].link : 0;
            if (passage.hop < footprint.size() && footprint[passage.hop].link == link) {
                present_[kept++] = passage;
            }
        }
        present_.resize(kept);
    }

    [[nodiscard]] Ticks cycle_of(StreamId s) const {
        return static_cast<Ticks>(schedule_.times(s).size()) * instance_.period(s);
    }

    [[nodiscard]] Ticks in_cells(Ticks time) const { return cell_ == 1 ? time : time / cell_; }

    /// Enters the passages in the timetable, or takes them out again. True if one met a set cell.
    bool flip(std::span<const Passage> passages) {
        bool taken = false;
        for (std::size_t i = 0; i < passages.size(); ++i) {
            // The streams lie far apart, so a passage's rows are asked for well before they are needed.
            __builtin_prefetch(
                schedule_.times(passages[std::min(i + 12, passages.size() - 1)].stream).data());
            const StreamId s = passages[i].stream;
            const Hop hop = instance_.footprint(s)[passages[i].hop];
            taken |= table_->flip(schedule_.times(s), cell_, in_cells(hop.start), in_cells(hop.length),
                                  in_cells(cycle_of(s)));
        }
        return taken;
    }

    void name_collisions(LinkId link, std::size_t most, std::vector<Collision>& found) {
        transmissions_.clear();
        for (const Passage& passage : present_) {
            const Hop hop = instance_.footprint(passage.stream)[passage.hop];
            const Ticks cycle = cycle_of(passage.stream);
            for (const Ticks time : schedule_.times(passage.stream)) {
                transmissions_.push_back(
                    {cycle, floor_mod(time + hop.start, cycle), hop.length, passage.stream});
            }
        }
        find_overlaps(link, transmissions_, most, found);
    }

    const Instance& instance_;
    const Schedule& schedule_;
    Ticks cycle_;
    Buckets<Passage> joining_;
    Buckets<Passage> leaving_;
    std::vector<Passage> present_;
    std::vector<Transmission> transmissions_;
    std::optional<Timetable> table_;
    /// Ticks per cell of the timetable. Every start and length is a multiple of it, so nothing is rounded.
    Ticks cell_ = 1;
};

}  // namespace

std::vector<Collision> replay(const Instance& instance, const Schedule& schedule, Ticks cycle,
                              std::span<const StreamId> streams, std::size_t most) {
    return Replay(instance, schedule, cycle, streams).run(most);
}

}  // namespace nowait
