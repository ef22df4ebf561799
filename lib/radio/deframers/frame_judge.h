// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/frame_doubt.h"
#include "radio/deframers/frame_finder.h"
#include "radio/deframers/frame_forms.h"
#include "radio/deframers/repair_rules.h"
#include "radio/deframers/risk_budget.h"
#include "radio/deframers/sender_memory.h"

#include <boost/circular_buffer.hpp>

#include <map>

namespace gr::gcd::radio {

/*!
 * \brief Decides which of the frames that pass a deframer's CRC are delivered.
 *
 * Each must meet the repair_rules. Unless the user has set min_evidence, a repair must
 * also fit the risk_budget, and have the form that is usual on the link or for its
 * sender. The form is learnt, since many stations break their protocol's rules.
 */
class frame_judge
{
public:
    frame_judge(const repair_options& options,
                double least_log_ratio,
                double margin,
                bit_span sender);

    const repair_rules& rules() const { return d_rules; }
    //! Whether to deliver the \p frame. If so, it is remembered.
    bool admit(const found_frame& frame,
               const frame_doubt& doubt,
               frame_form form = frame_form::other);
    //! Signs were checked and failed. They had this \p risk of passing though wrong.
    void note_failure(double risk) { d_budget.add_frame(risk, 0); }

private:
    //! Enough that one odd station among others does not change what is usual.
    static constexpr std::size_t forms_remembered = 16;

    //! How much of its risk is left to a \p frame whose sender is known.
    double share_of_rivals_left(const found_frame& frame) const;
    bool is_unusual(frame_form form) const;

    const repair_rules d_rules;
    const bool d_limits_risk;
    const bit_span d_sender;
    risk_budget d_budget;
    std::map<frame_form, sender_memory> d_senders;
    boost::circular_buffer<frame_form> d_forms{ forms_remembered };
};

} // namespace gr::gcd::radio
