#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/model/proof.hpp"
#include "core/verify/premises.hpp"

namespace nowait {

/// What the definition says of one stream in every schedule within the scope.
struct StreamFacts {
    Ticks period = 1;
    Ticks jitter = 0;
    /// Of `time - frame * period`. Empty if the stream has no schedule even alone.
    Range offsets;
    /// The shortest pattern of a kept stream's times.
    std::span<const Ticks> kept;
    /// The links that it must hold, by their numbers.
    std::vector<Hop> hops;

    /// After this long its frames repeat, in a schedule with that cycle. Nothing if that is not known.
    [[nodiscard]] std::optional<Ticks> repeat(std::optional<Ticks> cycle) const {
        if (!kept.empty()) {
            return std::ssize(kept) * period;
        }
        return jitter == 0 ? period : cycle;
    }
};

/// The facts of the streams that a formula speaks of, each worked out once.
///
/// One thing is assumed without loss. Counting a stream's frames from an earlier one lowers all its offsets
/// by a period and changes no injection. So its lowest offset is taken to lie within a period of the least
/// allowed.
class FactTable {
public:
    explicit FactTable(Premises& premises) : premises_(premises) {}

    /// The reference stays valid.
    [[nodiscard]] const StreamFacts& operator[](StreamId s);

    /// The values that the definition allows a stream's quantity, whatever the other streams do.
    [[nodiscard]] Range allowed_values(const Meaning& meaning, std::optional<Ticks> cycle);

    [[nodiscard]] Ticks tick() const { return premises_.problem().rules().tick; }

private:
    Premises& premises_;
    std::unordered_map<StreamId, StreamFacts> known_;
};

}  // namespace nowait
