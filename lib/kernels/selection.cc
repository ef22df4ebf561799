// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/selection.h"

#include "support/errors.h"

#include <gnuradio/gcd/kernels.h>

#include <boost/algorithm/string/join.hpp>

#include <cstdlib>
#include <stdexcept>
#include <vector>

namespace gr::gcd {

// Each *_simd.cc file defines its table once per instruction set.
#define GCD_DECLARE_KERNELS(isa)                                                         \
    namespace isa {                                                                      \
    extern const frame_kernels frame;                                                    \
    extern const bit_kernels bits;                                                       \
    extern const polar_kernels polar;                                                    \
    extern const guess_kernels guess;                                                    \
    extern const fsk_kernels fsk;                                                        \
    extern const pulse_kernels pulse;                                                    \
    extern const belief_kernels belief;                                                  \
    constexpr kernel_set kernels{                                                        \
        #isa,   instruction_set::isa, true, &frame, &bits, &polar, &guess, &fsk, &pulse, \
        &belief                                                                          \
    };                                                                                   \
    }
GCD_DECLARE_KERNELS(generic)
#if defined(__x86_64__)
GCD_DECLARE_KERNELS(avx2)
GCD_DECLARE_KERNELS(avx512)
#elif defined(__aarch64__)
GCD_DECLARE_KERNELS(neon)
#endif

namespace {

//! The sets that this CPU runs, the fastest last.
std::vector<kernel_set> detect_sets()
{
    std::vector<kernel_set> sets{ generic::kernels };
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        sets.push_back(avx2::kernels);
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl")) {
            sets.push_back(avx512::kernels);
        }
    }
#elif defined(__aarch64__)
    sets.push_back(neon::kernels);
#endif
    kernel_set volk = generic::kernels;
    volk.name = "volk";
    volk.has_16_bit_lanes = false;
    volk.polar = &stock_volk_kernels;
    sets.insert(sets.begin(), volk);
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
