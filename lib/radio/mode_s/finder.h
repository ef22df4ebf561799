// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/frame_finder.h"
#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

frame_finder<sample>::uptr make_mode_s_finder(double sample_rate,
                                              const repair_options& options);

} // namespace gr::gcd::radio
