// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/kernels/fsk_kernels.h"
#include "radio/kernels/pulse_kernels.h"

#include <string>

namespace gr::gcd::radio {

struct radio_kernels {
    const fsk_kernels& fsk;
    const pulse_kernels& pulse;
};

//! Of one of available_kernels().
radio_kernels radio_kernels_of(const std::string& set);

//! Of the set that decoders use by default.
const radio_kernels& default_radio_kernels();

} // namespace gr::gcd::radio
