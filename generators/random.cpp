#include "generators/request.hpp"
#include "generators/traffic.hpp"

namespace nowait {

SlotProblem generate_random(const Request& request) {
    check_request(request);
    const auto draw_ends = [n = request.switches](Random& random) {
        const std::uint32_t src = random.below(n);
        const std::uint32_t dst = (src + 1 + random.below(n - 1)) % n;
        return std::pair(src + 1, dst + 1);
    };
    return numbered(draw_streams(request, {draw_ends, doubling_periods(1, 7)}));
}

}  // namespace nowait
