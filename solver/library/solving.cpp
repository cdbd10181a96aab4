// Query, Result and `Problem::run`, and the shorter forms of solving that rest on them.
#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

struct QueryData {
    Settings settings;
    std::string objective;
    const std::atomic<bool>* cancelled = nullptr;
};

struct ResultData {
    Instance usual;
    /// Without an objective, it has neither a value nor a bound.
    Optimised best;
    const Objective* objective = nullptr;
    double seconds = 0;

    // What the functions of Result give references to.
    std::string method;
    std::string explanation;
    Times times;
    std::vector<std::string> routes;
    std::vector<std::string> warnings;

    [[nodiscard]] const Infeasible* refutation() const {
        return std::get_if<Infeasible>(&best.answer.outcome);
    }

    /// The best schedule, or else what a method had placed when it gave up. Null if there is neither.
    [[nodiscard]] const Schedule* schedule() const {
        const auto* undecided = std::get_if<Undecided>(&best.answer.outcome);
        if (best.schedule() == nullptr && undecided != nullptr && undecided->partial.size() > 0) {
            return &undecided->partial;
        }
        return best.schedule();
    }
};

class Cancellation : public Observer {
public:
    explicit Cancellation(const std::atomic<bool>* flag) : flag_(flag) {}

    bool keep_going() override { return flag_ == nullptr || !*flag_; }

private:
    const std::atomic<bool>* flag_;
};

template <typename Change>
Query with_change(const Query& query, const Change& change) {
    QueryData data = Internals::of<QueryData>(query);
    change(data);
    return Internals::with(query, std::move(data));
}

ResultData answered(const Instance& usual, const QueryData& query, Cancellation& cancellation) {
    const Method& method = find_method(query.settings.method);
    const Stopwatch watch;
    const SolveOptions options{
        Budget(query.settings.time_limit_seconds.value_or(Budget::no_limit), &cancellation),
        query.settings.threads, query.settings.seed};
    const Objective* const objective = query.objective.empty() ? nullptr : &find_objective(query.objective);
    Optimised best = objective != nullptr ? optimise(usual, *objective, method, options)
                                          : Optimised{method.solve(usual, options)};
    const double seconds = watch.seconds();
    require_support(best.answer);
    if (objective == nullptr) {
        require_sound(usual.problem(), best.answer);
    }
    return {usual, std::move(best), objective, seconds};
}

void spell_out(const Schedule& schedule, ResultData& result) {
    const ModelProblem& problem = result.usual.problem();
    result.times = schedule.to_lists();
    if (!problem.is_timed()) {
        return;
    }
    const Routes& chosen = schedule.routes();
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const auto route = chosen[s].empty() ? result.usual.routes()[s] : chosen[s];
        result.routes.push_back(schedule.times(s).empty() ? "" : route_text(problem.timed().network, route));
    }
    if (const auto advice = chosen.empty() ? std::nullopt : forwarding_station(problem, chosen)) {
        result.warnings.push_back(*advice);
    }
}

const ResultData& data_of(const Result& result) {
    return Internals::of<ResultData>(result);
}

}  // namespace

std::vector<std::string> available_methods() {
    const std::vector<std::string_view> names = method_names();
    return {names.begin(), names.end()};
}

Query::Query() : data_(std::make_shared<QueryData>()) {}

Query Query::with_method(const std::string& method) const {
    return with_change(*this, [&](QueryData& data) { data.settings.method = method; });
}

Query Query::with_objective(const std::string& objective) const {
    return with_change(*this, [&](QueryData& data) { data.objective = objective; });
}

Query Query::with_time_limit(double seconds) const {
    return with_change(*this, [&](QueryData& data) { data.settings.time_limit_seconds = seconds; });
}

Query Query::with_threads(unsigned threads) const {
    return with_change(*this, [&](QueryData& data) { data.settings.threads = threads; });
}

Query Query::with_seed(std::uint64_t seed) const {
    return with_change(*this, [&](QueryData& data) { data.settings.seed = seed; });
}

Query Query::cancelled_by(const std::atomic<bool>* flag) const {
    return with_change(*this, [&](QueryData& data) { data.cancelled = flag; });
}

Result::Result(std::shared_ptr<const void> data) : data_(std::move(data)) {}

Verdict Result::verdict() const {
    if (!is_decided(data_of(*this).best.answer.outcome)) {
        return Verdict::unknown;
    }
    return data_of(*this).refutation() != nullptr ? Verdict::infeasible : Verdict::feasible;
}

const std::string& Result::method() const {
    return data_of(*this).method;
}

const std::string& Result::explanation() const {
    return data_of(*this).explanation;
}

double Result::seconds() const {
    return data_of(*this).seconds;
}

const Times& Result::times() const {
    return data_of(*this).times;
}

const std::vector<std::string>& Result::routes() const {
    return data_of(*this).routes;
}

std::optional<std::int64_t> Result::value() const {
    return data_of(*this).best.value;
}

std::optional<std::int64_t> Result::bound() const {
    const std::optional<Bound>& proved = data_of(*this).best.bound;
    return proved ? std::optional(proved->value) : std::nullopt;
}

std::optional<VerdictScope> Result::scope() const {
    const Infeasible* const refuted = data_of(*this).refutation();
    if (refuted == nullptr) {
        return std::nullopt;
    }
    return VerdictScope{refuted->scope.routes == Scope::Routes::any, refuted->scope.cycle,
                        refuted->scope.kept};
}

std::string Result::json() const {
    const ResultData& data = data_of(*this);
    Json json = Json::Object{{"verdict", verdict_of(data.best.answer.outcome)}, {"method", data.method}};
    if (const Infeasible* const refuted = data.refutation()) {
        json.add("certificate", certificate_json(data.usual, *refuted));
        add_diagnosis(json, data.usual, diagnose(data.usual, *refuted));
    }
    if (data.objective != nullptr) {
        json.add("objective", objective_json(data.usual, *data.objective, data.best.value, data.best.bound));
    }
    if (data.objective != nullptr && data.objective->allows_partial() && data.schedule() != nullptr) {
        json.add("left_out",
                 names_of(data.usual.problem(), left_out_of(data.usual.problem(), *data.schedule())));
    }
    return json.dump();
}

const std::vector<std::string>& Result::warnings() const {
    return data_of(*this).warnings;
}

Result Problem::run(const Query& query) const {
    return with_public_errors([&] {
        const auto& asked = Internals::of<QueryData>(query);
        Cancellation cancellation(asked.cancelled);
        ResultData result = answered(data_in(data_).usual, asked, cancellation);
        result.method = result.best.answer.method;
        if (const Schedule* const schedule = result.schedule()) {
            spell_out(*schedule, result);
        }
        if (const Infeasible* const refuted = result.refutation()) {
            result.explanation = explain(result.usual, *refuted);
        } else if (const auto* undecided = std::get_if<Undecided>(&result.best.answer.outcome)) {
            result.explanation = cancellation.keep_going() ? undecided->reason : "the solve was cancelled";
        }
        return Internals::made_of<Result>(std::move(result));
    });
}

Solution Problem::solve(const Settings& settings) const {
    const bool may_reroute = data_in(data_).usual.problem().may_reroute();
    RoutedSolution solution = (may_reroute ? with_shortest_routes() : *this).solve_routed(settings);
    return {solution.verdict, std::move(solution.method), std::move(solution.explanation),
            std::move(solution.times)};
}

RoutedSolution Problem::solve_routed(const Settings& settings) const {
    return solve_certified(settings).solution;
}

CertifiedSolution Problem::solve_certified(const Settings& settings,
                                           const std::atomic<bool>* cancelled) const {
    const Result result = run(Internals::with(Query(), QueryData{settings, "", cancelled}));
    CertifiedSolution certified{{.verdict = result.verdict(),
                                 .method = result.method(),
                                 .explanation = result.explanation(),
                                 .scope = result.scope()}};
    if (result.verdict() == Verdict::feasible) {
        certified.solution.times = result.times();
        certified.solution.routes = result.routes();
        certified.warnings = result.warnings();
    } else if (const Infeasible* const refuted = data_of(result).refutation()) {
        certified.certificate = certificate_json(data_in(data_).usual, *refuted).dump();
    }
    return certified;
}

}  // namespace v1
}  // namespace nowait
