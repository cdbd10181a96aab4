// Holds what crossed each cable against the plan. A veth pair takes no time, so a frame arrives at the moment
// at which it leaves the port at the other end.
#pragma once

#include <iostream>

#include "flood.hpp"

struct Trial {
    /// The talkers sent the frames of this stretch of time.
    Nanoseconds from = 0;
    Nanoseconds until = 0;
    std::int64_t slow_motion = 1;
    std::vector<Port> flooders;
    std::set<std::string> txtime_talkers;
    /// The ports whose lists were too long to stretch, and were left out.
    std::set<Port> ungated;
    /// The two ends of the cable that was taken down, if one was, and the time from which it may be down.
    std::set<Port> cut;
    Nanoseconds cut_time = 0;
};

class Judge {
public:
    Judge(const Plan& plan, const Trial& trial, const std::vector<Arrival>& arrivals)
        : plan_(plan), trial_(trial) {
        constexpr std::int64_t talker_type = 0x88b5;
        std::map<Port, Port> senders;
        for (const auto& [port, peer] : plan.peers) {
            senders[peer] = port;
        }
        for (const Arrival& arrival : arrivals) {
            const auto sender = senders.find(arrival.port);
            if (sender != senders.end() && arrival.field(12, 2) == talker_type) {
                const FrameName name = frame_name(plan.injections.at(arrival.field(14, 8)));
                departures_[{name, arrival.field(22, 8)}].emplace(sender->second, &arrival);
            } else if (sender != senders.end() && arrival.field(12, 2) == flood_type) {
                note_best_effort(sender->second, arrival);
            }
        }
        for (const auto& [name, frame] : plan.frames) {
            const Nanoseconds first = plan.base_time + frame.time;
            copies_[name.stream].insert(name.copy);
            for (Nanoseconds time =
                     first + (trial.from - first + frame.cycle - 1) / frame.cycle * frame.cycle;
                 time < trial.until; time += frame.cycle) {
                follow(name, frame, time);
            }
        }
        count_deliveries();
        check_best_effort_passes();
    }

    /// Prints the findings, and says whether the export did its job.
    [[nodiscard]] bool report() const {
        std::cout << "scheduled frames: " << delivered_ << " of " << frames_
                  << " reached every listener in time\n"
                  << "departures from ports: " << in_window_ << " in their own window, " << early_
                  << " in an earlier one; at most " << planned(greatest_delay_)
                  << " ns after the planned start\n"
                  << "best-effort frames: " << best_effort_received_ << " arrived at end stations\n";
        if (duplicates_ > 0) {
            std::cout << "duplicates: listeners can drop " << duplicates_ << " by their sequence numbers\n";
        }
        if (!trial_.cut.empty()) {
            std::cout << "cut: " << lost_to_cut_ << " frames or copies ended at the cable that was down\n";
        }
        for (const auto& [kind, fault] : faults_) {
            std::cout << "fault: " << kind << " (" << fault.count << "), such as " << fault.example << '\n';
        }
        return faults_.empty();
    }

private:
    struct Fault {
        std::int64_t count = 0;
        std::string example;
    };

    /// One frame of a stream, in all its copies.
    struct Message {
        std::size_t copies_sent = 0;
        /// The nodes that it reached in time, once for each copy.
        std::multiset<std::string> reached;
    };

    static std::string text_of(const Port& port) { return port.second + " of " + port.first; }

    /// A duration in the export's own time.
    [[nodiscard]] Nanoseconds planned(Nanoseconds duration) const { return duration / trial_.slow_motion; }

    void blame(const std::string& kind, const std::string& example) {
        ++faults_.try_emplace(kind, Fault{0, example}).first->second.count;
    }

    void note_best_effort(const Port& port, const Arrival& arrival) {
        best_effort_[port].insert(arrival.time);
        if (!seen_.emplace(port, arrival.field(18, 4)).second) {
            blame("best-effort frames went round a loop", "through " + text_of(port));
        }
        if (std::ranges::find(trial_.flooders, arrival.port) != trial_.flooders.end()) {
            ++best_effort_received_;
            heard_from_.insert(trial_.flooders.at(arrival.field(14, 4)).first);
            hearing_.insert(arrival.port.first);
        }
    }

    /// The number that the frame injected at `time` must carry, if its stream is redundant.
    [[nodiscard]] std::optional<std::int64_t> sequence_at(const PlannedFrame& frame, Nanoseconds time) const {
        constexpr std::int64_t numbers = 65'536;
        if (!frame.sequence) {
            return std::nullopt;
        }
        return (*frame.sequence + (time - plan_.base_time) / frame.cycle % numbers * frame.sequence_step) %
               numbers;
    }

    /// Would the frame have passed the cable that was down on its way out of the port?
    [[nodiscard]] bool is_behind_cut(const PlannedFrame& frame, Nanoseconds time, const Port& port) const {
        if (trial_.cut.contains(port)) {
            return time + frame.route.at(port).latest >= trial_.cut_time;
        }
        return std::ranges::any_of(frame.route, [&](const auto& before) {
            return plan_.peers.at(before.first).first == port.first &&
                   is_behind_cut(frame, time, before.first);
        });
    }

    /// Follows the frame that was injected at `time` along its route.
    void follow(const FrameName& name, const PlannedFrame& frame, Nanoseconds time) {
        const auto& departures = departures_[{name, time}];
        const auto where = [&](const Port& port) { return "stream " + name.stream + " at " + text_of(port); };
        // A burst has one window, which opens with its first frame.
        const Nanoseconds burst_time = plan_.frames.at({name.stream, name.copy, name.frame, 0}).time;
        const Nanoseconds time_in_burst = (frame.time - burst_time + frame.cycle) % frame.cycle;
        const std::optional<std::int64_t> sequence = sequence_at(frame, time);
        Message& message = messages_[{name.stream, sequence.value_or(time)}];
        ++message.copies_sent;
        for (const auto& [port, times] : frame.route) {
            check_window_is_clear(port, time + times.start, time + times.latest);
            const auto departure = departures.find(port);
            if (departure == departures.end()) {
                if (is_behind_cut(frame, time, port)) {
                    lost_to_cut_ += trial_.cut.contains(port) ? 1 : 0;
                } else {
                    blame("frames did not leave a port", where(port));
                }
                continue;
            }
            if (departure->second->sequence != sequence) {
                blame("frames had a wrong sequence number", where(port));
            }
            const Nanoseconds delay = departure->second->time - time - times.start;
            greatest_delay_ = std::max(greatest_delay_, delay);
            if (delay > times.latest - times.start) {
                blame("frames missed their window",
                      where(port) + ", " + std::to_string(planned(delay)) + " ns after its planned start");
            } else {
                ++(delay < -time_in_burst ? early_ : in_window_);
                message.reached.insert(plan_.peers.at(port).first);
            }
        }
        for (const auto& [port, departure] : departures) {
            if (!frame.route.contains(port) || departures.count(port) > 1) {
                blame("frames left their route or were repeated", where(port));
            }
        }
    }

    void count_deliveries() {
        for (const auto& [key, message] : messages_) {
            const std::string& stream = key.first;
            if (message.copies_sent < copies_.at(stream).size()) {
                continue;  // One of its copies was due before the trial began, or after it ended.
            }
            bool is_delivered = true;
            for (const std::string& listener : plan_.listeners.at(stream)) {
                const auto copies = static_cast<std::int64_t>(message.reached.count(listener));
                if (copies == 0) {
                    blame("frames did not reach a listener in time", "stream " + stream + " at " + listener);
                    is_delivered = false;
                } else {
                    duplicates_ += copies - 1;
                }
            }
            ++frames_;
            delivered_ += is_delivered ? 1 : 0;
        }
    }

    void check_window_is_clear(const Port& port, Nanoseconds start, Nanoseconds latest) {
        if (trial_.txtime_talkers.contains(port.first)) {
            return;  // Its etf sends all frames in the order of their times, and may use the slack for
                     // others.
        }
        if (trial_.ungated.contains(port)) {
            return;
        }
        // A frame that passed the gate just before it closed is seen a little later.
        const Nanoseconds stamping_delay = std::max<Nanoseconds>(40'000, (latest - start) / 2);
        const auto other = best_effort_[port].lower_bound(start + stamping_delay);
        if (other != best_effort_[port].end() && *other < latest) {
            blame("best-effort frames left in a scheduled window", "at " + text_of(port));
        }
    }

    void check_best_effort_passes() {
        for (const auto& [node, interface] : trial_.flooders) {
            if (trial_.flooders.size() > 1 && !(heard_from_.contains(node) && hearing_.contains(node))) {
                blame("end stations were cut off from best-effort traffic", node);
            }
        }
    }

    const Plan& plan_;
    const Trial& trial_;
    /// By a frame's name and the time of its injection.
    std::map<std::pair<FrameName, Nanoseconds>, std::multimap<Port, const Arrival*>> departures_;
    /// By stream, and by sequence number or else the time of injection.
    std::map<std::pair<std::string, std::int64_t>, Message> messages_;
    std::map<std::string, std::set<std::int64_t>> copies_;
    std::map<Port, std::set<Nanoseconds>> best_effort_;
    std::set<std::pair<Port, std::int64_t>> seen_;
    std::set<std::string> heard_from_;
    std::set<std::string> hearing_;
    std::map<std::string, Fault> faults_;
    std::int64_t frames_ = 0;
    std::int64_t delivered_ = 0;
    std::int64_t duplicates_ = 0;
    std::int64_t lost_to_cut_ = 0;
    std::int64_t in_window_ = 0;
    std::int64_t early_ = 0;
    std::int64_t best_effort_received_ = 0;
    Nanoseconds greatest_delay_ = 0;
};
