// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>

namespace gr::gcd::radio {

/*!
 * \brief Keeps the share of wrong frames down, whatever the signal's level.
 *
 * A frame's risk is the chance that it is wrong. Each repair pays its own, and each
 * delivered frame earns an allowance. So where most frames arrive, the sure ones pay for
 * bold repairs, and where few do, only repairs that pay for themselves are left. No fixed
 * limit can do both: one that is safe at the weak end gives away half of the repairs'
 * gain elsewhere.
 */
class risk_budget
{
public:
    bool allows(double risk) const
    {
        return risk <= allowance + d_balance * share_at_stake;
    }

    //! A frame earns only as far as it may have been damaged, so that a strong sender
    //! does not pay for a weak one's wrong frames.
    void add_frame(double risk, double chance_of_damage)
    {
        d_balance =
            std::clamp(d_balance + allowance * chance_of_damage - risk, 0., most_saved);
    }

private:
    //! For each frame. The promise is 1 in 3000, and the rest is room for errors in the
    //! risks. `gr_gcd reproduce wrong-frames` measures the outcome.
    static constexpr double allowance = 1. / 4500;
    //! In wrong frames. A receiver starts with it, so that its first frames are repaired.
    //! More would carry boldness further into a fade.
    static constexpr double most_saved = 0.02;
    //! Of the balance, for one repair. More lets one bold repair crowd out several surer.
    static constexpr double share_at_stake = 0.25;

    double d_balance = most_saved;
};

} // namespace gr::gcd::radio
