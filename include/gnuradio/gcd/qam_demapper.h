// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace gr::gcd {

/*!
 * The simulator's constellation at a mean power of 1, indexed by a symbol's bits with the
 * first one highest. \p bits_per_symbol is 1, 2, 4, 6 or 8.
 */
GCD_API std::vector<gr_complex> qam_points(std::size_t bits_per_symbol);

/*!
 * \brief Symbols of qam_points() in, the true LLR of each bit out, positive for 1.
 *
 * Timing and phase must have been recovered. The level and the noise are estimated and
 * followed. Symbols that are 0, not finite or part of a strong pulse give LLRs of 0.
 *
 * It looks about 2000 symbols ahead, but lets them go when the input pauses or is slow.
 */
class GCD_API qam_demapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<qam_demapper>;

    static sptr make(std::size_t bits_per_symbol);
};

} // namespace gr::gcd
