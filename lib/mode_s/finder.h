// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/samples.h"
#include "framing/frame_finder.h"

namespace gr::gcd::radio {

GCD_API frame_finder<sample>::uptr make_mode_s_finder(double sample_rate,
                                                      const repair_options& options);

} // namespace gr::gcd::radio
