#include "smt/sat/cadical_run.hpp"

#include <unistd.h>
#include <cadical.hpp>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "smt/isolation.hpp"

namespace nowait {
namespace {

constexpr std::size_t most_literals_in_this_process = 1'000'000;

/// 1 GiB of proof.
constexpr std::size_t most_proof_literals = std::size_t{1} << 28;

/// CaDiCaL's exit codes.
constexpr int satisfiable = 10;
constexpr int unsatisfiable = 20;

/// Collects the binary DRAT that CaDiCaL writes: 'a' or 'd', and then each literal as twice its variable
/// plus its sign, seven bits to a byte, up to a 0.
class ProofTrace {
public:
    ProofTrace() : file_(fopencookie(this, "w", {.write = write}), std::fclose) {
        if (!file_) {
            throw std::bad_alloc();
        }
    }

    [[nodiscard]] std::FILE* file() const { return file_.get(); }
    [[nodiscard]] bool is_too_long() const { return is_too_long_; }

    std::vector<Literal> take_steps() {
        std::fflush(file());
        return std::move(steps_);
    }

private:
    static ssize_t write(void* self, const char* bytes, std::size_t count) noexcept {
        auto& trace = *static_cast<ProofTrace*>(self);
        try {
            for (std::size_t i = 0; i < count && !trace.is_too_long_; ++i) {
                trace.decode(static_cast<unsigned char>(bytes[i]));
            }
            trace.is_too_long_ |= trace.steps_.size() > most_proof_literals;
        } catch (const std::bad_alloc&) {
            trace.is_too_long_ = true;
        }
        return static_cast<ssize_t>(count);
    }

    void decode(unsigned byte) {
        if (!is_in_step_) {
            is_in_step_ = true;
            if (byte == 'd') {
                steps_.push_back(Proof::deletion);
            }
            return;
        }
        number_ |= (byte & 127U) << shift_;
        shift_ += 7;
        if (byte < 128) {
            const auto variable = static_cast<Literal>(number_ / 2);
            steps_.push_back(number_ % 2 == 0 ? variable : -variable);
            is_in_step_ = number_ != 0;
            number_ = shift_ = 0;
        }
    }

    std::vector<Literal> steps_;
    bool is_too_long_ = false;
    bool is_in_step_ = false;
    unsigned number_ = 0;
    unsigned shift_ = 0;
    /// Last, so that it is closed while the rest is still there.
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

class BudgetTerminator : public CaDiCaL::Terminator {
public:
    /// A decision propagates further in a larger formula.
    BudgetTerminator(const Budget& budget, const ProofTrace& trace, std::int64_t literals)
        : budget_(budget), trace_(trace), work_per_call_(500 + literals / 25) {}

    /// Asked about once in ten decisions.
    bool terminate() override {
        try {
            budget_.spend(work_per_call_);
        } catch (const OutOfBudget&) {
            return true;
        }
        return trace_.is_too_long();
    }

private:
    const Budget& budget_;
    const ProofTrace& trace_;
    std::int64_t work_per_call_;
};

SatResult solve_here(const Formula& formula, const Budget& budget, std::uint64_t seed) {
    ProofTrace trace;
    BudgetTerminator terminator(budget, trace, std::ssize(formula.clauses));
    CaDiCaL::Solver solver;
    solver.set("quiet", 1);
    solver.set("seed", static_cast<int>(seed % 1'000'000));
    solver.trace_proof(trace.file(), "proof");
    solver.connect_terminator(&terminator);
    const auto variables = static_cast<Literal>(formula.meanings.size());
    solver.reserve(variables);
    for (const Literal literal : formula.clauses) {
        budget.spend(4);
        solver.add(literal);
    }
    const int verdict = solver.solve();
    if (verdict == satisfiable) {
        Satisfied model{std::vector<bool>(variables + 1)};
        for (Literal variable = 1; variable <= variables; ++variable) {
            model.is_true[variable] = solver.val(variable) > 0;
        }
        return model;
    }
    Unsatisfiable refuted{trace.take_steps()};
    if (trace.is_too_long()) {
        return Undecided{Undecided::Cause::memory, "the proof grew past the limit of 1 GiB"};
    }
    return verdict == unsatisfiable ? SatResult(std::move(refuted)) : Undecided::out_of_time();
}

/// The work that it took, the result's index, and then its values.
Numbers solve_for_the_parent(const Formula& formula, const Budget& budget, std::uint64_t seed) {
    const std::int64_t work_before = budget.work_done();
    SatResult result = Undecided::out_of_time();
    try {
        result = solve_here(formula, budget, seed);
    } catch (const OutOfBudget&) {
        // It ran out while it read the clauses.
    }
    Numbers numbers{budget.work_done() - work_before, static_cast<std::int64_t>(result.index())};
    if (const auto* model = std::get_if<Satisfied>(&result)) {
        numbers.insert(numbers.end(), model->is_true.begin(), model->is_true.end());
    } else if (const auto* refuted = std::get_if<Unsatisfiable>(&result)) {
        numbers.insert(numbers.end(), refuted->steps.begin(), refuted->steps.end());
    } else if (std::get<Undecided>(result).cause == Undecided::Cause::memory) {
        throw std::bad_alloc();
    }
    return numbers;
}

/// CaDiCaL takes any of its options from a variable such as CADICAL_BINARY.
std::vector<std::string> cadical_variables() {
    std::vector<std::string> names;
    for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
        if (const std::string_view text = *entry; text.starts_with("CADICAL")) {
            names.emplace_back(text.substr(0, text.find('=')));
        }
    }
    return names;
}

}  // namespace

// The environment of a host with threads must not be changed, so a child clears its own.
SatResult run_cadical(const Formula& formula, const SolveOptions& options) {
    const std::vector<std::string> variables = cadical_variables();
    if (formula.clauses.size() <= most_literals_in_this_process && variables.empty()) {
        return solve_here(formula, options.budget, options.seed);
    }
    auto result = run_isolated(
        [&] {
            std::ranges::for_each(variables, [](const std::string& name) { unsetenv(name.c_str()); });
            return solve_for_the_parent(formula, options.budget.watched_by(nullptr), options.seed);
        },
        options.budget, "CaDiCaL");
    if (auto* failure = std::get_if<Undecided>(&result)) {
        return std::move(*failure);
    }
    const Numbers& numbers = std::get<Numbers>(result);
    options.budget.note(numbers.at(0));
    if (numbers.at(1) == 0) {
        return Satisfied{std::vector<bool>(numbers.begin() + 2, numbers.end())};
    }
    if (numbers.at(1) == 1) {
        return Unsatisfiable{std::vector<Literal>(numbers.begin() + 2, numbers.end())};
    }
    return Undecided::out_of_time();
}

}  // namespace nowait
