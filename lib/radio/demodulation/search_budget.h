// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_acquisition.h"

#include <algorithm>

namespace gr::gcd::radio {

/*!
 * \brief Keeps a detector's search in proportion to its input, whatever that holds.
 *
 * Work is counted in products of a sample and a guess, each about a nanosecond. Buzz and
 * unknown signals look wide, and a wide search costs twenty narrow ones. So the wider
 * it is, the more of a reserve it must leave to the narrower ones.
 */
class search_budget
{
public:
    explicit search_budget(double baud)
        : d_income(std::max(income_per_second / baud, least_income))
    {
    }

    void add_symbol() { add(d_income); }
    //! The symbol was one of a burst.
    void reward_symbol() { add(reward_per_symbol); }
    void spend(const acquisition& search)
    {
        d_products -= static_cast<double>(search.products) + failed_fit;
    }
    bool allows(const fsk_search_range& range) const
    {
        return d_products > reserve * range.highest_index / most_index;
    }

private:
    //! About 7% of a core. With less, real bursts were lost in noise that is not flat.
    static constexpr double income_per_second = 70e6;
    //! For each symbol. It pays for a narrow search in every other segment.
    static constexpr double least_income = 3000;
    //! A burst of 300 symbols earns the widest search.
    static constexpr double reward_per_symbol = 12000;
    //! The measured cost of trying a search's result on noise.
    static constexpr double failed_fit = 60e3;
    static constexpr double reserve = 60e6;
    static constexpr double most_saved = 120e6;

    void add(double products)
    {
        d_products = std::min(d_products + products, most_saved);
    }

    double d_income;
    //! A new detector can afford one or two wide searches, since one is made for each
    //! burst that is subtracted.
    double d_products = reserve + 4e6;
};

} // namespace gr::gcd::radio
