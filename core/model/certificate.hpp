// Proofs that no schedule exists. docs/model.md argues each of them.
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "core/model/problem.hpp"
#include "core/model/proof.hpp"
#include "core/model/scope.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// These streams, heaviest first, together hold the link for longer than the hyperperiod.
struct Overload {
    LinkId link = 0;
    /// Ticks per hyperperiod, saturated.
    Ticks demand = 0;
    std::vector<StreamId> streams;
};

/// The stream's no-wait latency is at least `latency`, which is more than its bounds allow.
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

/// The stream cannot keep the tick together with its jitter bound, or with its window.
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

/// Even on their lightest routes, these streams hold the links for at least `demand` per hyperperiod, each
/// link's time counting as often as its weight says. That is more than the links have. With all weights 1,
/// the links are a cut that is too narrow.
struct OverloadedCut {
    struct Weight {
        LinkId link = 0;
        std::int64_t weight = 1;
    };

    std::vector<Weight> weights;
    /// Saturated.
    Ticks demand = 0;
    std::vector<StreamId> streams;
};

/// What the weighted links have to give per hyperperiod. Saturates.
[[nodiscard]] inline Ticks weighted_capacity(const Problem& problem, const OverloadedCut& cut) {
    Ticks capacity = 0;
    for (const OverloadedCut::Weight& entry : cut.weights) {
        capacity = saturate(capacity + Wide{entry.weight} * problem.hyperperiod());
    }
    return capacity;
}

/// The windows of these streams confine frames of `demand` ticks in all to a shorter `stretch` of the link.
struct OverfullStretch {
    LinkId link = 0;
    Range stretch;
    Ticks demand = 0;
    std::vector<StreamId> streams;
};

/// At each of its offsets, the strictly periodic `stream` meets one of the `kept` streams.
struct Blocked {
    StreamId stream = 0;
    std::vector<StreamId> kept;
};

/// These streams by themselves make a formula true that the proof refutes.
struct SatRefutation {
    std::vector<StreamId> streams;
    /// Null in a certificate that was read without its files.
    std::shared_ptr<const Proof> proof;
};

/// A redundant stream's copies need more cables of the cut than it has. Not every route to the listener has
/// any one of them, so each can carry only one copy on its way there.
struct TooFewRoutes {
    StreamId stream = 0;
    NodeId listener = 0;
    /// A link of each cable.
    std::vector<LinkId> cut;
    /// No way is faster that avoids the cut and the cables of the copies whose routes are fixed. `unbounded`
    /// if there is none, and 0 if the fixed copies alone are too many for the cut.
    Ticks latency = unbounded;
};

using Certificate = std::variant<Overload, TooSlow, PairClash, OffTick, BadPacking, SmtRefutation,
                                 OverloadedCut, OverfullStretch, Blocked, SatRefutation, TooFewRoutes>;

/// A certificate with what it covers.
struct Infeasible {
    Certificate certificate;
    /// Until the solver has had it widened, a certificate claims only the instance that it was found on.
    Scope scope{.routes = Scope::Routes::shortest, .kept = true};
};

}  // namespace nowait
