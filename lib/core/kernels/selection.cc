// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/selection.h"

#include "core/kernels/instruction_sets.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/kernels.h>

#include <boost/algorithm/string/join.hpp>

#include <cstdlib>
#include <stdexcept>
#include <vector>

#ifdef __arm__
#include <sys/auxv.h>
#define GCD_CPU_HAS(neon) ((getauxval(AT_HWCAP) & HWCAP_ARM_NEON) != 0)
#else
#define GCD_CPU_HAS(feature) __builtin_cpu_supports(feature)
#endif

namespace gr::gcd {

// Each *_simd.cc file defines its table once per instruction set.
#define GCD_DECLARE_KERNELS(isa, name, runs)                     \
    namespace isa {                                              \
    extern const frame_kernels frame;                            \
    extern const bit_kernels bits;                               \
    extern const guess_kernels guess;                            \
    extern const belief_kernels belief;                          \
    extern const posterior_kernels posterior;                    \
    extern const level_kernels level;                            \
    constexpr kernel_set kernels{                                \
        name, &frame, &bits, &guess, &belief, &posterior, &level \
    };                                                           \
    }
GCD_FOR_EACH_INSTRUCTION_SET(GCD_DECLARE_KERNELS)

namespace {

//! The sets that this CPU runs, the fastest last.
std::vector<kernel_set> detect_sets()
{
    std::vector<kernel_set> sets{ generic::kernels };
    sets[0].name = "volk";
#define GCD_ADD_SET(isa, name, runs)  \
    if (runs) {                       \
        sets.push_back(isa::kernels); \
    }
    GCD_FOR_EACH_INSTRUCTION_SET(GCD_ADD_SET)
    return sets;
}

const std::vector<kernel_set>& available_sets()
{
    static const std::vector<kernel_set> sets = detect_sets();
    return sets;
}

const kernel_set& find_set(const std::string& name, const std::string& asked_by)
{
    for (const kernel_set& set : available_sets()) {
        if (name == set.name) {
            return set;
        }
    }
    refuse("{} {} is not a kernel set of this CPU; choose from {}",
           asked_by,
           quote(name),
           boost::join(available_kernels(), ", "));
}

const kernel_set& choose_default()
{
    const char* forced = std::getenv("GCD_KERNELS");
    if (forced != nullptr && *forced != '\0') {
        return find_set(forced, "GCD_KERNELS");
    }
    return std::getenv("VOLK_GENERIC") != nullptr ? generic::kernels
                                                  : available_sets().back();
}

const kernel_set& default_set()
{
    static const kernel_set& chosen = choose_default();
    return chosen;
}

} // namespace

const kernel_set& kernels_named(const std::string& name)
{
    return name.empty() ? default_set() : find_set(name, "kernels");
}

const bit_kernels& default_bit_kernels() { return *default_set().bits; }

std::vector<std::string> available_kernels()
{
    std::vector<std::string> names;
    for (const kernel_set& set : available_sets()) {
        names.emplace_back(set.name);
    }
    return names;
}

std::string default_kernels() { return default_set().name; }

} // namespace gr::gcd
