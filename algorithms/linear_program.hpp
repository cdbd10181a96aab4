#pragma once

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

#include "core/model/budget.hpp"

namespace nowait {

/// CLP's simplex method, made fit for a library: it prints nothing, stops once the budget is spent, and
/// leaves the signal handlers alone. The budget must outlive it.
class LinearProgram : public ClpSimplex {
public:
    explicit LinearProgram(const Budget& budget) {
        setLogLevel(0);
        const BudgetWatch watch(budget);
        passInEventHandler(&watch);
    }

    /// Presolves, and lets CLP choose its algorithm.
    void solve() {
        constexpr int interrupt_handling = 2;
        constexpr int off = 1;
        ClpSolve settings;
        settings.setSpecialOption(interrupt_handling, off);
        initialSolve(settings);
    }

private:
    class BudgetWatch : public ClpEventHandler {
    public:
        explicit BudgetWatch(const Budget& budget) : budget_(budget) {}

        int event(Event which) override {
            constexpr int go_on = -1;
            return which == endOfIteration && budget_.is_spent() ? 0 : go_on;
        }
        [[nodiscard]] ClpEventHandler* clone() const override { return new BudgetWatch(*this); }

    private:
        const Budget& budget_;
    };
};

}  // namespace nowait
