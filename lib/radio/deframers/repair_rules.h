// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"
#include <gnuradio/gcd/receiver_options.h>

#include <cmath>
#include <utility>

namespace gr::gcd::radio {

//! Which frames are accepted: repair_options with the receiver's defaults filled in.
class repair_rules
{
public:
    repair_rules(const repair_options& options, double least_log_ratio, double margin)
        : d_repairs(options.repair),
          d_least_log_ratio(options.min_evidence.value_or(least_log_ratio)),
          d_margin(options.new_sender_margin.value_or(margin))
    {
        for (const auto& [name, bits] : { std::pair("min_evidence", d_least_log_ratio),
                                          std::pair("new_sender_margin", d_margin) }) {
            if (!std::isfinite(bits) || bits < 0) {
                refuse("{} is {} but must be a number of bits from 0 up", name, bits);
            }
        }
    }

    bool repairs() const { return d_repairs; }
    double least_log_ratio() const { return d_least_log_ratio; }
    double margin_for(bool is_known) const { return is_known ? 0 : d_margin; }
    bool accepts(double log_ratio, std::size_t corrected, bool is_known) const
    {
        const double margin = corrected == 0 ? 0 : margin_for(is_known);
        return log_ratio >= d_least_log_ratio + margin && (d_repairs || corrected == 0);
    }

private:
    bool d_repairs;
    double d_least_log_ratio;
    double d_margin;
};

} // namespace gr::gcd::radio
