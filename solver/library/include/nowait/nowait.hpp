#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

// The public interface of nowait: read or state a problem, solve it, verify a schedule.
// Link the CMake target nowait::nowait. Nothing here prints or exits.
//
// The structures keep their members for ever. What later releases add comes as functions of Query and Result,
// as named options, and as columns of tables.

#pragma GCC visibility push(default)

namespace nowait {
inline namespace v1 {

/// Bad input, a stated limit exceeded, or a method that does not cover the problem.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A stream of the slot model. Switches count from 1, and the period is in slots.
struct ChainStream {
    std::string name;
    std::uint32_t src = 1;
    std::uint32_t dst = 1;
    std::int64_t period = 1;
    std::optional<std::int64_t> jitter = std::nullopt;
};

/// One direction of a cable in the timed model. Times are in nanoseconds.
struct NetworkLink {
    std::string from;
    std::string to;
    std::int64_t bits_per_second = 1'000'000'000;
    /// Spent at the far end.
    std::int64_t processing = 0;
    std::int64_t propagation = 0;
    /// The bytes after which the far end cuts through. By default it stores and forwards.
    std::optional<std::int64_t> header_bytes = std::nullopt;
    /// Whether the far end is a switch. By default it is if it has two or more neighbours.
    std::optional<bool> forwards = std::nullopt;
};

/// A stream of the timed model. Its members mean what the columns of a stream file mean.
struct NetworkStream {
    std::string name;
    std::string talker;
    std::vector<std::string> listeners;
    std::int64_t bytes = 1;
    std::int64_t period = 1;
    std::optional<std::int64_t> deadline = std::nullopt;
    std::int64_t jitter = 0;
    /// Such as "a>s|s>b" or "a>s>b". Empty for any route.
    std::string route = {};
    std::optional<std::int64_t> earliest = std::nullopt;
    std::optional<std::int64_t> latest = std::nullopt;
    std::optional<std::int64_t> due = std::nullopt;
    std::int64_t burst = 1;
};

/// As the command line's options of the same names. Only `strict` applies to the slot model.
struct Constraints {
    bool strict = false;
    bool within_period = false;
    std::int64_t tick = 1;
    std::int64_t guard = 0;
    std::int64_t overhead = 0;
};

/// The names that `Settings::method` takes.
[[nodiscard]] std::vector<std::string> available_methods();

struct Settings {
    /// One of `available_methods`. Those that call a general solver fork child processes, as auto may.
    std::string method = "auto";
    std::optional<double> time_limit_seconds = std::nullopt;
    /// 0 means all cores.
    unsigned threads = 0;
    std::uint64_t seed = 1;
};

/// Per stream, the injection times of its frames 0 to k - 1, which repeat every k periods.
using Times = std::vector<std::vector<std::int64_t>>;

enum class Verdict { feasible, infeasible, unknown };

struct Solution {
    Verdict verdict = Verdict::unknown;
    /// The method that answered.
    std::string method;
    /// Why the problem is infeasible or was not decided.
    std::string explanation;
    /// A verified schedule if the problem is feasible, else empty.
    Times times;
};

/// Which schedules an infeasible verdict rules out.
struct VerdictScope {
    /// Else only those on the shortest routes.
    bool any_routes = true;
    /// If set, only those that repeat within this many nanoseconds.
    std::optional<std::int64_t> cycle = std::nullopt;
    /// If true, only those in which the kept streams stay in place.
    bool kept = false;
};

/// A Solution with the routes that its times are for.
struct RoutedSolution {
    Verdict verdict = Verdict::unknown;
    std::string method = {};
    std::string explanation = {};
    Times times = {};
    /// Per stream of a feasible timed problem, its links, such as "a>s|s>b".
    std::vector<std::string> routes = {};
    /// Set if the problem is infeasible.
    std::optional<VerdictScope> scope = std::nullopt;
};

/// A RoutedSolution with the evidence for a refutation.
struct CertifiedSolution {
    RoutedSolution solution = {};
    /// If the problem is infeasible, the JSON that `nowait verify` checks. Else empty.
    std::string certificate = {};
    /// What is doubtful about the routes, although it is allowed.
    std::vector<std::string> warnings = {};
};

/// The arguments of `nowait generate`. What is not set takes that command's default.
struct GeneratorRequest {
    std::string kind = "random";
    std::optional<std::int64_t> streams = std::nullopt;
    std::optional<std::uint32_t> switches = std::nullopt;
    std::uint64_t seed = 1;
    std::vector<std::int64_t> periods = {};
    /// 1 is 100%.
    std::optional<double> load = std::nullopt;
    std::optional<double> fullness = std::nullopt;
    std::optional<std::uint32_t> cars = std::nullopt;
    /// Asks for a train in the timed model. The other networks are always timed.
    bool timed = false;
};

/// A frame holds `link` for `length`, from `start` after its injection.
struct LinkUse {
    std::string link = {};
    std::int64_t start = 0;
    std::int64_t length = 1;
};

/// What a scheduler must know of a stream of either model, on its kept, given or shortest route.
struct StreamProfile {
    /// Switch numbers in the slot model.
    std::string talker = {};
    std::vector<std::string> listeners = {};
    std::int64_t period = 1;
    /// The largest jitter allowed.
    std::int64_t jitter = 0;
    /// The offsets that a strictly periodic stream need try: from the first, in steps, below the end.
    std::int64_t first_offset = 0;
    std::int64_t end_offset = 0;
    std::int64_t offset_step = 1;
    std::vector<LinkUse> footprint = {};
};

/// A schedule as a file states it.
struct ScheduleFile {
    Times times = {};
    /// Per stream of a timed problem. Empty for a stream whose route the file does not give.
    std::vector<std::string> routes = {};
    /// Those of its rows and those that `verify_routed` finds. None if it is valid.
    std::vector<std::string> faults = {};
    std::vector<std::string> warnings = {};
};

/// Options as the command line spells them, but with underscores: {{"guard", "1 us"}, {"within_period",
/// "true"}}.
using NamedOptions = std::map<std::string, std::string>;

/// A cell of a table. It is blank, or a value, or a list of nodes.
using Cell = std::variant<std::monostate, bool, std::int64_t, double, std::string, std::vector<std::string>>;

struct Column {
    std::string name = {};
    std::vector<Cell> cells = {};
};

/// A table. All its columns have one length.
using Columns = std::vector<Column>;

/// What `Problem::run` is to do. Each function gives a changed copy.
class Query {
public:
    Query();

    /// One of `available_methods`. The default is "auto".
    [[nodiscard]] Query with_method(const std::string& method) const;
    /// "flowspan", "margin" or "streams". Without one, the first schedule is the answer.
    [[nodiscard]] Query with_objective(const std::string& objective) const;
    /// The default is the method's own, and 10 s with an objective.
    [[nodiscard]] Query with_time_limit(double seconds) const;
    /// The default, 0, means all cores.
    [[nodiscard]] Query with_threads(unsigned threads) const;
    [[nodiscard]] Query with_seed(std::uint64_t seed) const;
    /// The run ends with what it has soon after any thread or signal handler sets the flag.
    [[nodiscard]] Query cancelled_by(const std::atomic<bool>* flag) const;

private:
    friend struct Internals;

    std::shared_ptr<const void> data_;
};

/// A verified answer. It never changes and is cheap to copy, and its references last as long as any copy.
class Result {
public:
    /// About all streams together, whatever the objective.
    [[nodiscard]] Verdict verdict() const;
    /// The method that answered.
    [[nodiscard]] const std::string& method() const;
    /// Why the problem is infeasible or was not decided.
    [[nodiscard]] const std::string& explanation() const;
    /// The time that solving took.
    [[nodiscard]] double seconds() const;

    /// The best schedule that was found, or none. Unless the verdict is feasible, some streams have no times.
    [[nodiscard]] const Times& times() const;
    /// In the timed model, one for each list of `times`, such as "a>s|s>b". Empty for a stream without times.
    [[nodiscard]] const std::vector<std::string>& routes() const;

    /// Under an objective: the value of the schedule, and one that no schedule beats. It is the best if they
    /// meet.
    [[nodiscard]] std::optional<std::int64_t> value() const;
    [[nodiscard]] std::optional<std::int64_t> bound() const;

    /// Set if the problem is infeasible.
    [[nodiscard]] std::optional<VerdictScope> scope() const;
    /// The members of `nowait solve --json` that give the verdict and its evidence, among them `certificate`,
    /// `causes`, `objective` and `left_out`. `nowait verify` checks it. Each call looks for the causes anew.
    [[nodiscard]] std::string json() const;
    /// What is doubtful about the routes, although it is allowed.
    [[nodiscard]] const std::vector<std::string>& warnings() const;

private:
    friend struct Internals;

    explicit Result(std::shared_ptr<const void> data);

    std::shared_ptr<const void> data_;
};

/// A validated problem, which never changes, is cheap to copy, and may be used by many threads at once.
/// Every function may throw Error.
class Problem {
public:
    [[nodiscard]] static Problem from_streams(const std::vector<ChainStream>& streams,
                                              const Constraints& constraints = {});
    [[nodiscard]] static Problem from_network(const std::vector<NetworkLink>& links,
                                              const std::vector<NetworkStream>& streams,
                                              const Constraints& constraints = {});
    /// Takes the columns of a stream file and, for the timed model, those of a topology. Texts may carry
    /// units.
    [[nodiscard]] static Problem from_tables(const Columns& streams, const Columns& links = {},
                                             const NamedOptions& rules = {});
    /// A file that is a whole instance, or with `topology` the stream file of a timed one.
    [[nodiscard]] static Problem read(const std::string& path, const std::string& topology = "",
                                      const Constraints& constraints = {});
    /// The same with --charset, which then holds for the problem's schedule files too.
    [[nodiscard]] static Problem read_in_charset(const std::string& charset, const std::string& path,
                                                 const std::string& topology = "",
                                                 const Constraints& constraints = {});
    [[nodiscard]] static Problem generate(const GeneratorRequest& request,
                                          const Constraints& constraints = {});
    /// Takes the options of `nowait generate` that the request has no member for, such as {{"sizes",
    /// "64-1518"}}.
    [[nodiscard]] static Problem generate_with(const GeneratorRequest& request, const NamedOptions& options);

    /// The same problem with these rules changed.
    [[nodiscard]] Problem with_rules(const NamedOptions& rules) const;
    /// The same problem with the command line's --ethernet, --cycles or --keep. A stream that has no times is
    /// not kept, and one that has no route keeps its given or shortest route.
    [[nodiscard]] Problem with_ethernet() const;
    [[nodiscard]] Problem with_cycles(std::int64_t cycles) const;
    [[nodiscard]] Problem keeping(const Times& times, const std::vector<std::string>& routes = {}) const;
    /// `keeping` for the files that `read_schedule` takes.
    [[nodiscard]] Problem keeping_file(const std::string& path, const std::string& routes = "") const;
    /// The same problem with --routing shortest.
    [[nodiscard]] Problem with_shortest_routes() const;

    [[nodiscard]] bool is_timed() const;
    /// Each copy of a redundant stream counts as a stream, here and in all lists of times and routes. Copy 0
    /// has the stream's name, and the others follow it as "NAME (copy 1)" and so on. `stream_table` has one
    /// row for them all.
    [[nodiscard]] std::size_t size() const;
    [[nodiscard]] std::string name(std::size_t stream) const;
    [[nodiscard]] StreamProfile profile(std::size_t stream) const;
    [[nodiscard]] std::int64_t hyperperiod() const;
    /// All rules, all fields of the streams, and the links, in the form that `from_tables` takes. The links
    /// of the slot model are its ports, which have only names.
    [[nodiscard]] NamedOptions rules() const;
    [[nodiscard]] Columns stream_table() const;
    [[nodiscard]] Columns link_table() const;
    /// What was passed over or doubted in making the problem.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// Chooses routes and times together, or proves that there are none.
    [[nodiscard]] Result run(const Query& query = {}) const;

    /// Shorter forms of `run`, which give a schedule only if it is complete. `solve` chooses times alone:
    /// every stream takes its given or shortest route, as under --routing shortest.
    [[nodiscard]] Solution solve(const Settings& settings = {}) const;
    [[nodiscard]] RoutedSolution solve_routed(const Settings& settings = {}) const;
    [[nodiscard]] CertifiedSolution solve_certified(const Settings& settings = {},
                                                    const std::atomic<bool>* cancelled = nullptr) const;

    /// The faults of a schedule on the problem's own routes, in words. None if it is valid.
    [[nodiscard]] std::vector<std::string> verify(const Times& times) const;
    /// `routes` is empty, or has one per stream. A stream without one takes its given or shortest route.
    [[nodiscard]] std::vector<std::string> verify_routed(const Times& times,
                                                         const std::vector<std::string>& routes) const;
    /// The same, except that streams may be left without times.
    [[nodiscard]] std::vector<std::string> verify_partial(const Times& times,
                                                          const std::vector<std::string>& routes) const;

    /// The tables "streams" and "links" of `nowait inspect`. The schedule may be partial, or empty for none.
    [[nodiscard]] std::map<std::string, Columns> inspect(const Times& times = {},
                                                         const std::vector<std::string>& routes = {}) const;

    /// Writes the streams as CSV, and those of a timed problem's network to `topology`, but no constraints.
    void write(const std::string& path, const std::string& topology = "") const;
    /// A schedule of ours, or TSNKit's OFFSET file with its ROUTE file in `routes`.
    [[nodiscard]] ScheduleFile read_schedule(const std::string& path, const std::string& routes = "") const;
    /// The same, except that a stream without rows is no fault.
    [[nodiscard]] ScheduleFile read_partial_schedule(const std::string& path,
                                                     const std::string& routes = "") const;
    /// The schedule need not be valid. No file that the problem was read from is overwritten.
    void write_schedule(const std::string& path, const Times& times,
                        const std::vector<std::string>& routes = {}) const;
    /// The SVG of `nowait gantt`, with any collisions marked.
    [[nodiscard]] std::string draw(const Times& times, const std::vector<std::string>& routes = {},
                                   std::int64_t from = 0,
                                   std::optional<std::int64_t> to = std::nullopt) const;
    /// `nowait export` of a valid schedule, with that command's own options. Returns its warnings.
    [[nodiscard]] std::vector<std::string> export_to(const std::string& folder, const std::string& format,
                                                     const Times& times,
                                                     const std::vector<std::string>& routes = {},
                                                     const NamedOptions& options = {}) const;

private:
    friend struct Internals;

    explicit Problem(std::shared_ptr<const void> data);

    std::shared_ptr<const void> data_;
};

}  // namespace v1
}  // namespace nowait

#pragma GCC visibility pop
