#include "core/devices/profiles.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "core/model/error.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

constexpr auto profile_rows = std::to_array<DeviceProfile>({
    // Intervals and the distances between the ports' base times have 18 bits. A cycle within them keeps both.
    {.name = "sja1105",
     .source = "dsa/sja1105/sja1105_tas.c: sja1105_setup_tc_taprio, sja1105_tas_check_conflicts, "
               "sja1105_init_scheduling",
     .has_fixed_classes = true,
     .step = 200,
     .max_cycle = Ticks{200} * ((1 << 18) - 1),
     .shared_entries = 1024,
     .max_ports = 8,
     .has_one_timer = true},
    // The guard band is a frame of 1,518 B with two tags and 24 B around it. An opening must exceed it by 35
    // ns.
    {.name = "felix",
     .source = "dsa/ocelot/felix_vsc9959.c: vsc9959_qos_port_tas_set, vsc9959_tas_guard_bands_update",
     .has_fixed_classes = true,
     .max_cycle = 1'000'000'000,
     .max_entries = 63,
     .guard_band = FixedGuardBand{.bytes = 1550, .time = 36}},
    // The chip states its list's length in a register of 16 bits.
    {.name = "enetc",
     .source = "ethernet/freescale/enetc/enetc_qos.c: enetc_setup_taprio",
     .max_entries = 65'535,
     .default_entries = 63,
     .launch_queue = 0},
    // A queue has one start and one end per cycle. Other traffic thus gets one gap, which takes two entries.
    // The driver checks no cycle, and itself sets none beyond a second.
    {.name = "igc",
     .source = "ethernet/intel/igc/igc_main.c: validate_schedule, igc_save_qbv_schedule",
     .queues = 4,
     .max_cycle = 1'000'000'000,
     .max_entries = 2,
     .launch_queue = 0},
    // A list is shorter than the chip's depth, which is from 64 to 1,024. The platforms keep queue 0 for
    // segmentation offload.
    {.name = "stmmac",
     .source = "ethernet/stmicro/stmmac/stmmac_tc.c: tc_taprio_configure, tc_setup_etf",
     .max_interval = (1 << 24) - 1,
     .max_entries = 1023,
     .default_entries = 63,
     .launch_queue = 1},
    {.name = "lan966x",
     .source = "ethernet/microchip/lan966x/lan966x_taprio.c: lan966x_taprio_check, lan966x_taprio_gcl_setup",
     .has_fixed_classes = true,
     .min_interval = 1000,
     .max_cycle = 999'999'999,
     .shared_entries = 256,
     .needs_dcb = true},
    {.name = "am65-cpsw",
     .source = "ethernet/ti/am65-cpsw-qos.c: am65_cpsw_est_check_scheds, am65_cpsw_est_set_sched_cmds, "
               "am65_cpsw_setup_mqprio",
     .has_fixed_classes = true,
     .max_entries = 64,
     .command_memory = CommandMemory{.commands = 64, .longest_count = 16'383, .shortest_count = 16},
     .conflicting_flag = "p0-rx-ptype-rrobin"},
});

constexpr auto profile_names = [] {
    std::array<std::string_view, profile_rows.size()> names;
    std::ranges::transform(profile_rows, names.begin(), &DeviceProfile::name);
    return names;
}();

}  // namespace

std::span<const std::string_view> device_names() {
    return profile_names;
}

const DeviceProfile& find_device(std::string_view name) {
    const auto is_same = [](unsigned char typed, char own) { return std::tolower(typed) == own; };
    for (const DeviceProfile& profile : profile_rows) {
        if (std::ranges::equal(name, profile.name, is_same)) {
            return profile;
        }
    }
    throw InputError(unknown_choice("device", name, profile_names));
}

}  // namespace nowait
