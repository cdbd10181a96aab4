#include "solver/judge.hpp"

#include <algorithm>

#include "core/formats/schedule_csv.hpp"
#include "core/formats/tsnkit_schedule.hpp"
#include "core/model/error.hpp"
#include "core/verify/verify.hpp"

namespace nowait {

StatedSchedule judge_schedule(const Instance& instance, const TextFile& file,
                              const std::optional<TextFile>& routes) {
    const bool is_tsnkit = is_tsnkit_offsets(file);
    if (routes && !is_tsnkit) {
        throw InputError(
            file.name +
            ":1: a ROUTE file goes with TSNKit's OFFSET file, whose header is stream,frame,offset");
    }
    StatedSchedule stated =
        is_tsnkit ? read_tsnkit_schedule(file, routes, instance) : read_schedule(file, instance);
    const std::vector<Fault> of_rows = stated.faults;
    for (Fault& fault : find_faults(stated.instance_or(instance), stated.schedule)) {
        // A stream whose rows were refused has none, which is no second fault.
        if (fault.kind != "missing" ||
            std::ranges::find(of_rows, fault.stream, &Fault::stream) == of_rows.end()) {
            stated.faults.push_back(std::move(fault));
        }
    }
    return stated;
}

}  // namespace nowait
