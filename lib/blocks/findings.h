// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>
#include <pmt/pmt.h>

#include <array>
#include <string>
#include <vector>

namespace gr::gcd {

/*!
 * A symbol, or another value that is never freed, without its reference count. Counting,
 * as a tag is copied from block to block, costs more than decoding a short frame.
 */
inline pmt::pmt_t uncounted(const pmt::pmt_t& everlasting)
{
    return { pmt::pmt_t(), everlasting.get() };
}

//! A frame's status under the names that tags and PDU metadata share.
class findings
{
public:
    //! Only those under the \p wanted keys, unless that is empty.
    explicit findings(const std::vector<std::string>& wanted = {});

    //! Calls add(key, value) for each. \p soft_bits is null without soft output.
    template <typename Add>
    void for_each(const frame_status& status,
                  bool either_sign,
                  const float* soft_bits,
                  std::size_t count,
                  Add add) const
    {
        const auto offer = [&](key which, auto value) {
            if (d_keys[which]) {
                add(d_keys[which], value());
            }
        };
        offer(ok, [&] { return truth(status.ok); });
        offer(exact, [&] { return truth(status.exact); });
        offer(metric, [&] { return pmt::from_double(status.metric); });
        offer(queries, [&] {
            return status.queries < common_values::size
                       ? d_common.uint64s[status.queries]
                       : pmt::from_uint64(status.queries);
        });
        offer(corrected, [&] {
            return status.corrected < common_values::size
                       ? d_common.longs[status.corrected]
                       : pmt::from_long(status.corrected);
        });
        offer(evidence, [&] { return pmt::from_double(status.evidence); });
        if (soft_bits != nullptr) {
            offer(confidence, [&] { return pmt::from_double(status.confidence); });
            offer(bit_llrs, [&] { return pmt::init_f32vector(count, soft_bits); });
        }
        if (status.rnti >= 0) {
            offer(rnti, [&] { return pmt::from_long(status.rnti); });
        }
        if (either_sign) {
            offer(inverted, [&] { return truth(status.inverted); });
        }
    }

    //! \p metadata with all of them.
    pmt::pmt_t added_to(pmt::pmt_t metadata,
                        const frame_status& status,
                        bool either_sign,
                        const std::vector<float>& soft_bits) const;

private:
    enum key {
        ok,
        exact,
        metric,
        queries,
        corrected,
        evidence,
        confidence,
        bit_llrs,
        rnti,
        inverted,
        key_count
    };

    struct common_values {
        static constexpr std::size_t size = 512;
        static const common_values& get();

        std::array<pmt::pmt_t, 2> truths;
        std::array<pmt::pmt_t, size> longs;
        std::array<pmt::pmt_t, size> uint64s;
    };

    pmt::pmt_t truth(bool value) const { return d_common.truths[value ? 1 : 0]; }

    const common_values& d_common = common_values::get();
    std::array<pmt::pmt_t, key_count> d_keys; //!< null where unwanted
};

} // namespace gr::gcd
