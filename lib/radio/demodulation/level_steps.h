// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/local_mean.h"

namespace gr::gcd::radio {

/*!
 * Where the level of \p wave steps by 15 dB or more, brings the stretches on either side
 * to a common level. Local means would otherwise see only the louder side.
 */
series without_level_steps(series wave);

} // namespace gr::gcd::radio
