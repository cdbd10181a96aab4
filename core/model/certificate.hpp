// Proofs that no schedule exists. docs/model.md argues each of them.
#pragma once

#include <variant>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// These streams, heaviest first, together hold the link for longer than the hyperperiod.
struct Overload {
    LinkId link = 0;
    /// Ticks per hyperperiod, saturated.
    Ticks demand = 0;
    std::vector<StreamId> streams;
};

/// The stream's no-wait latency exceeds its deadline or, under `within_period`, its period.
struct TooSlow {
    StreamId stream = 0;
    Ticks latency = 0;
    Ticks allowed = 0;
};

/// The two frames are together longer than the gcd of their periods plus both jitter bounds.
struct PairClash {
    StreamId first = 0;
    StreamId second = 0;
    LinkId link = 0;
};

/// The stream cannot keep both its jitter bound and the tick.
struct OffTick {
    StreamId stream = 0;
};

/// No frame can straddle one of the strictly periodic `divider`, and whole frames fill at most `usable`
/// ticks of each of its periods. That is too little for the link's `demand` per hyperperiod.
struct BadPacking {
    LinkId link = 0;
    StreamId divider = 0;
    Ticks usable = 0;
    Ticks demand = 0;
};

/// Z3 refuted these streams by themselves. This is the one kind that the verifier cannot confirm.
struct SmtRefutation {
    std::vector<StreamId> streams;
};

using Certificate = std::variant<Overload, TooSlow, PairClash, OffTick, BadPacking, SmtRefutation>;

}  // namespace nowait
