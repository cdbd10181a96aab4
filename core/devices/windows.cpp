#include "core/devices/windows.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace nowait {
namespace {

void count_gap(Share& share, Ticks gap, Ticks usable_gap) {
    share.closed += gap;
    share.usable += gap >= usable_gap ? gap : 0;
}

}  // namespace

void Windows::add(Window window) {
    window.end = std::min(window.end, window.begin + cycle);
    open.push_back({window.begin, std::min(window.end, cycle), window.classes});
    if (window.end > cycle) {
        open.push_back({0, window.end - cycle, window.classes});
    }
}

void Windows::join(Ticks least_gap) {
    std::ranges::sort(open, {}, &Window::begin);
    const auto belong_together = [&](const Window& first, const Window& second) {
        const Ticks gap = second.begin - first.end;
        return gap == 0 ? first.classes == second.classes : gap < least_gap;
    };
    std::size_t kept = 0;
    for (const Window window : open) {
        open[kept++] = window;
        // A window that gains a class may now equal the one that touches it from before.
        for (; kept > 1 && belong_together(open[kept - 2], open[kept - 1]); --kept) {
            open[kept - 2].end = std::max(open[kept - 2].end, open[kept - 1].end);
            open[kept - 2].classes |= open[kept - 1].classes;
        }
    }
    open.resize(kept);
}

void Windows::shorten_cycle() {
    const bool wraps = open.size() > 1 && open.front().begin == 0 && open.back().end == cycle &&
                       open.front().classes == open.back().classes;
    std::vector<Window> whole(open.begin() + (wraps ? 1 : 0), open.end());
    whole.back().end += wraps ? open.front().end : 0;
    const auto count = static_cast<Ticks>(whole.size());
    for (Ticks kept = 1; kept <= count / 2; ++kept) {
        if (count % kept != 0 || cycle % (count / kept) != 0) {
            continue;
        }
        const Ticks shift = cycle / (count / kept);
        const auto follows = [&](const Window& later, const Window& window) {
            return later == Window{window.begin + shift, window.end + shift, window.classes};
        };
        if (std::equal(whole.begin() + kept, whole.end(), whole.begin(), follows)) {
            std::erase_if(open, [&](const Window& window) { return window.begin >= shift; });
            open.back().end = std::min(open.back().end, shift);
            cycle = shift;
            return;
        }
    }
}

Range Windows::longest_gap() const {
    Range longest{open.back().end, open.front().begin + cycle};
    for (std::size_t i = 1; i < open.size(); ++i) {
        if (const Range gap{open[i - 1].end, open[i].begin}; gap.length() > longest.length()) {
            longest = gap;
        }
    }
    return longest;
}

void Windows::rotate(Ticks start) {
    // The two pieces of a window that wrapped may have gained different classes, and become one again.
    if (open.front().begin == 0 && open.back().end == cycle) {
        open.front().classes = open.back().classes |= open.front().classes;
    }
    Windows rotated{cycle, {}};
    for (const Window& window : open) {
        const Ticks begin = floor_mod(window.begin - start, cycle);
        rotated.add({begin, begin + window.end - window.begin, window.classes});
    }
    rotated.join();
    *this = std::move(rotated);
}

void Windows::keep_min_interval(Ticks least) {
    cycle = round_up(least, cycle);  // A cycle that is too short has room for no gap, even repeated.
    for (Window& window : open) {
        window.end = std::min(std::max(window.end, window.begin + least), cycle);
        window.begin = std::min(window.begin, window.end - least);
        window.begin = window.begin < least ? 0 : window.begin;
        window.end = cycle - window.end < least ? cycle : window.end;
    }
    join(least);
}

bool Windows::keep_max_entries(std::size_t most, Ticks usable_gap) {
    if (intervals().size() <= most) {
        return false;
    }
    // Gap i lies before window i. It costs two entries, or one if it only parts two classes. So the longest
    // are the best, and it remains to try the pieces at the cycle's ends, which cost one entry each.
    const auto length_of = [&](std::size_t gap) { return open[gap].begin - open[gap - 1].end; };
    std::vector<std::size_t> longest_first(open.size() - 1);
    std::iota(longest_first.begin(), longest_first.end(), 1);
    std::ranges::stable_sort(longest_first, std::greater<>(), length_of);
    std::vector<bool> is_kept;
    std::optional<Share> best;
    for (const Ticks last_piece : {Ticks{0}, cycle - open.back().end}) {
        for (const Ticks first_piece : {Ticks{0}, open.front().begin}) {
            std::size_t entries = 1 + (first_piece > 0 ? 1 : 0) + (last_piece > 0 ? 1 : 0);
            if (entries > most) {
                continue;
            }
            std::vector<bool> keeps(open.size() + 1);
            keeps.front() = first_piece > 0;
            keeps.back() = last_piece > 0;
            Share left{.cycle = cycle};
            count_gap(left, first_piece + last_piece, usable_gap);
            for (const std::size_t gap : longest_first) {
                if (const std::size_t cost = length_of(gap) > 0 ? 2 : 1; entries + cost <= most) {
                    keeps[gap] = true;
                    entries += cost;
                    count_gap(left, length_of(gap), usable_gap);
                }
            }
            if (!best || *best < left) {
                best = left;
                is_kept = std::move(keeps);
            }
        }
    }
    std::vector<Window> joined;
    for (std::size_t i = 0; i < open.size(); ++i) {
        if (i == 0 || is_kept[i]) {
            joined.push_back(open[i]);
        }
        joined.back().end = open[i].end;
        joined.back().classes |= open[i].classes;
    }
    joined.front().begin = is_kept.front() ? joined.front().begin : 0;
    joined.back().end = is_kept.back() ? joined.back().end : cycle;
    open = std::move(joined);
    join();
    return true;
}

std::vector<Ticks> Windows::intervals() const {
    std::vector<Ticks> lengths;
    Ticks reached = 0;
    for (const Window& window : open) {
        lengths.insert(lengths.end(), {window.begin - reached, window.end - window.begin});
        reached = window.end;
    }
    lengths.push_back(cycle - reached);
    std::erase(lengths, 0);
    return lengths;
}

Share Windows::share(Ticks usable_gap) const {
    Share left{.cycle = cycle};
    Ticks reached = open.back().end - cycle;
    for (const Window& window : open) {
        count_gap(left, window.begin - reached, usable_gap);
        reached = window.end;
    }
    return left;
}

Ticks Windows::time_closed() const {
    return std::accumulate(open.begin(), open.end(), cycle, [](Ticks left, const Window& window) {
        return left - (window.end - window.begin);
    });
}

}  // namespace nowait
