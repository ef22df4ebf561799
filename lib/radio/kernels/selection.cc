// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/kernels/selection.h"

#include "core/kernels/instruction_sets.h"

#include <gnuradio/gcd/kernels.h>

namespace gr::gcd::radio {

#define GCD_DECLARE_KERNELS(isa, name, runs) \
    namespace isa {                          \
    extern const fsk_kernels fsk;            \
    extern const pulse_kernels pulse;        \
    }
GCD_FOR_EACH_INSTRUCTION_SET(GCD_DECLARE_KERNELS)

radio_kernels radio_kernels_of(const std::string& set)
{
#define GCD_RETURN_IF_NAMED(isa, name, runs) \
    if (set == (name)) {                     \
        return { isa::fsk, isa::pulse };     \
    }
    GCD_FOR_EACH_INSTRUCTION_SET(GCD_RETURN_IF_NAMED)
    return { generic::fsk, generic::pulse }; // the set "volk" has none of its own
}

const radio_kernels& default_radio_kernels()
{
    static const radio_kernels chosen = radio_kernels_of(default_kernels());
    return chosen;
}

} // namespace gr::gcd::radio
