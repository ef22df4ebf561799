// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/pattern_tree.h"

#include <vector>

namespace gr::gcd::radio {

/*!
 * \brief The errors that a demodulator may have made in a frame, the likeliest first.
 *
 * A detector that follows the carrier's phase mistakes 01 for 10, which end on the same
 * phase, so its weak bits come in pairs. Only the magnitudes decide how much of that is
 * assumed, so that evidence stays sound whatever the signs.
 */
class channel_errors
{
public:
    //! Whether the weakest values come in pairs, as they do from such a detector.
    static bool come_in_pairs(const std::vector<float>& llrs);

    explicit channel_errors(const std::vector<float>& llrs);

    //! In nats: -ln of the probability that no bit is wrong.
    double uncertainty() const { return d_uncertainty; }
    //! Starts with the pattern of no errors. Patterns of \p heaviest nats or
    //! more are left out.
    void start(double heaviest);
    bool advance();

    //! -ln of the pattern's probability, less uncertainty().
    double weight() const { return d_patterns.current().weight; }
    //! Where two events overlap, a position is visited twice.
    template <typename Visit>
    void for_each_flip(Visit visit) const
    {
        d_patterns.for_each_rank(d_patterns.visited() - 1, [&](std::size_t rank) {
            for (std::size_t at = 0; at < d_events[rank].length; ++at) {
                visit(d_events[rank].first + at);
            }
        });
    }
    std::size_t wrong_bits() const;

private:
    struct event {
        float weight;
        std::uint32_t first;
        std::uint32_t length;
    };

    std::vector<event> d_events;
    double d_uncertainty = 0;
    float d_heaviest = 0;
    pattern_tree d_patterns;
};

} // namespace gr::gcd::radio
