// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/alignment_search.h"

#include <algorithm>

namespace gr::gcd::sync {

void alignment_search::restart_at(position first)
{
    d_next = first + static_cast<position>(d_reader.layout().word().size());
    d_candidates.clear();
}

const alignment_search::candidate* alignment_search::best() const
{
    const auto found = std::max_element(
        d_candidates.begin(), d_candidates.end(), [](const auto& a, const auto& b) {
            return a.support < b.support;
        });
    return found != d_candidates.end() && found->support >= least_support ? &*found
                                                                          : nullptr;
}

void alignment_search::forget(const alignment& place)
{
    const auto is_it = [&](const candidate& each) {
        return d_reader.layout().in_step(each.place, place);
    };
    d_candidates.erase(std::remove_if(d_candidates.begin(), d_candidates.end(), is_it),
                       d_candidates.end());
}

void alignment_search::add(const alignment& place, float support, float opening)
{
    candidate next;
    next.support = opening;
    if (!d_candidates.empty() && d_candidates.front().place.turn == place.turn &&
        d_candidates.front().place.start + d_reader.layout().period() == place.start) {
        next = d_candidates.front();
        d_candidates.pop_front();
    }
    next.place = place;
    next.latest = support;
    next.support += support;
    next.peak = std::max(next.peak, next.support);
    if (next.support > 0 && next.peak - next.support < fatal_decline) {
        d_candidates.push_back(next);
    }
}

} // namespace gr::gcd::sync
