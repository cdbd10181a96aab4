#include "core/model/budget.hpp"

#include <algorithm>

namespace nowait {

Budget Budget::or_seconds(double seconds) const {
    return has_time_limit() ? *this : at_most_seconds(seconds);
}

Budget Budget::at_most_seconds(double seconds) const {
    Budget part = *this;
    part.seconds_ = std::min(seconds_, watch_.seconds() + seconds);
    return part;
}

Budget Budget::at_most_work(std::int64_t work) const {
    Budget part = *this;
    part.work_limit_ = std::min(work_limit_, saturate(Wide{work_done_} + work));
    part.next_check_ = std::min(next_check_, part.work_limit_);
    return part;
}

Budget Budget::with_any_work() const {
    Budget copy = *this;
    copy.work_limit_ = unbounded;
    return copy;
}

Budget Budget::watched_by(Observer* observer) const {
    Budget copy = *this;
    copy.observer_ = observer;
    return copy;
}

bool Budget::is_spent() const {
    return work_done_ >= work_limit_ || (has_time_limit() && seconds_left() <= 0) || !observer().keep_going();
}

void Budget::check() const {
    if (is_spent()) {
        throw OutOfBudget{};
    }
    next_check_ = std::min(work_done_ + work_between_checks, work_limit_);
}

Observer& Budget::observer() const {
    static Observer nobody;
    return observer_ != nullptr ? *observer_ : nobody;
}

}  // namespace nowait
