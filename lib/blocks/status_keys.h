// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>
#include <pmt/pmt.h>

#include <cmath>

namespace gr::gcd {

/*!
 * Calls add(key, value) for each finding, under the names that tags and PDU metadata
 * share. \p soft_bits is null without soft output.
 */
template <typename Add>
void for_each_finding(const frame_status& status,
                      const float* soft_bits,
                      std::size_t count,
                      Add add)
{
    static const struct {
        pmt::pmt_t ok = pmt::mp("ok");
        pmt::pmt_t exact = pmt::mp("exact");
        pmt::pmt_t metric = pmt::mp("metric");
        pmt::pmt_t queries = pmt::mp("queries");
        pmt::pmt_t corrected = pmt::mp("corrected");
        pmt::pmt_t evidence = pmt::mp("evidence");
        pmt::pmt_t confidence = pmt::mp("confidence");
        pmt::pmt_t soft_bits = pmt::mp("soft_bits");
        pmt::pmt_t rnti = pmt::mp("rnti");
    } keys;

    add(keys.ok, pmt::from_bool(status.ok));
    add(keys.exact, pmt::from_bool(status.exact));
    add(keys.metric, pmt::from_double(status.metric));
    add(keys.queries, pmt::from_uint64(status.queries));
    add(keys.corrected, pmt::from_long(status.corrected));
    add(keys.evidence, pmt::from_double(status.evidence));
    if (soft_bits != nullptr) {
        add(keys.confidence, pmt::from_double(status.confidence));
        add(keys.soft_bits, pmt::init_f32vector(count, soft_bits));
    }
    if (status.rnti >= 0) {
        add(keys.rnti, pmt::from_long(status.rnti));
    }
}

} // namespace gr::gcd
