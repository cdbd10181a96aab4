#include "algorithms/exact/forest_slots.hpp"

#include <algorithm>
#include <bitset>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

constexpr std::uint32_t unnumbered = UINT32_MAX;

}  // namespace

ForestSlots::ForestSlots(const Forest& forest)
    : forest_(forest), has_children_(forest.parents.size()), local_(2 * forest.parents.size(), unnumbered) {
    for (const std::uint32_t parent : forest.parents) {
        if (parent != Forest::no_parent) {
            has_children_[parent] = true;
        }
    }
}

void ForestSlots::assign(const Batch& batch, Ticks first_slot, std::uint32_t slots, std::span<Ticks> times,
                         const Budget& budget) {
    const auto write_times = [&](const auto& time_of_frame) {
        std::uint32_t frame = 0;
        for (const Bundle& bundle : batch.bundles) {
            for (const std::uint32_t end = frame + bundle.count; frame < end; ++frame) {
                times[batch.rows[frame]] = forest_.clocks[bundle.begin] + time_of_frame(frame);
            }
        }
    };
    if (batch.rows.size() <= slots) {
        write_times([&](std::uint32_t frame) { return forest_.time_of(first_slot + frame); });
        return;
    }

    passages_.clear();
    std::uint32_t frames = 0;
    for (const Bundle& bundle : batch.bundles) {
        add_passages(bundle, frames);
        budget.spend(std::ssize(path_) * bundle.count);
        frames += bundle.count;
    }
    if (!std::ranges::is_sorted(passages_, {}, &Passage::node)) {
        std::ranges::stable_sort(passages_, {}, &Passage::node);
    }
    slot_of_.resize(frames);
    for (auto begin = passages_.begin(); begin != passages_.end();) {
        const auto end = std::ranges::upper_bound(begin, passages_.end(), begin->node, {}, &Passage::node);
        colour_node({begin, end}, slots);
        begin = end;
    }
    std::array<Ticks, most_slots> slot_times{};
    for (std::uint32_t slot = 0; slot < slots; ++slot) {
        slot_times[slot] = forest_.time_of(first_slot + slot);
    }
    write_times([&](std::uint32_t frame) { return slot_times[slot_of_[frame]]; });
}

void ForestSlots::add_passages(const Bundle& bundle, std::uint32_t first_frame) {
    // Climbs from both ends until they meet. The higher number is never an ancestor of the lower.
    path_.clear();
    std::size_t rising = 0;
    std::uint32_t from = bundle.begin;
    for (std::uint32_t to = bundle.end; from != to;) {
        std::uint32_t& lower = from > to ? from : to;
        path_.insert(path_.begin() + static_cast<std::ptrdiff_t>(from > to ? rising++ : rising), lower);
        lower = forest_.parents[lower];
    }
    path_.insert(path_.begin() + static_cast<std::ptrdiff_t>(rising), from);

    const auto link_after = [&](std::size_t k) { return std::max(path_[k], path_[k + 1]); };
    for (std::size_t k = 0; k < path_.size(); ++k) {
        // The frames at a node without children all have their slots from its parent.
        if (has_children_[path_[k]]) {
            const std::uint32_t arrival = link_after(k == 0 ? 0 : k - 1);
            const std::uint32_t departure = link_after(std::min(k, path_.size() - 2));
            passages_.push_back({path_[k], 2 * arrival, 2 * departure + 1, first_frame, bundle.count});
        }
    }
}

void ForestSlots::colour_node(std::span<const Passage> passages, std::uint32_t slots) {
    std::uint32_t vertices = 0;
    for (const Passage& passage : passages) {
        for (const std::uint32_t vertex : {passage.arrival, passage.departure}) {
            local_[vertex] = local_[vertex] == unnumbered ? vertices++ : local_[vertex];
        }
    }
    colouring_.start(vertices, slots);
    for (const Passage& passage : passages) {
        colouring_.add(local_[passage.arrival], local_[passage.departure], passage.frames);
    }

    // The frames on the link to the parent say what their colours stand for. The other colours get the other
    // slots.
    std::array<EdgeColouring::Colour, most_slots> slot_for{};
    std::bitset<most_slots> is_named;
    std::bitset<most_slots> is_given;
    const EdgeColouring::Colour* colour = colouring_.colours().data();
    for (const auto& [node, arrival, departure, first_frame, frames] : passages) {
        local_[arrival] = local_[departure] = unnumbered;
        for (std::uint32_t i = 0; i < frames && (arrival / 2 == node || departure / 2 == node); ++i) {
            slot_for[colour[i]] = slot_of_[first_frame + i];
            is_named.set(colour[i]);
            is_given.set(slot_of_[first_frame + i]);
        }
        colour += frames;
    }
    invariant(is_named.count() == is_given.count(), "the frames on one link differ in colour and in slot");
    for (std::uint32_t unnamed = 0, slot = 0; unnamed < slots; ++unnamed) {
        if (!is_named[unnamed]) {
            while (is_given[slot]) {
                ++slot;
            }
            slot_for[unnamed] = static_cast<EdgeColouring::Colour>(slot++);
        }
    }
    colour = colouring_.colours().data();
    for (const Passage& passage : passages) {
        std::transform(colour, colour + passage.frames, &slot_of_[passage.first_frame],
                       [&](EdgeColouring::Colour own) { return slot_for[own]; });
        colour += passage.frames;
    }
}

}  // namespace nowait
