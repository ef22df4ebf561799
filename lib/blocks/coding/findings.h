// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>
#include <pmt/pmt.h>

#include <array>
#include <bitset>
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
    using keys = std::bitset<key_count>;

    //! Those that have these \p names, or all if there are none.
    static keys named(const std::vector<std::string>& names);
    //! Those that a decoder with these \p options gives. The code decides on rnti.
    static keys given_with(const decoder_options& options);

    struct finding {
        pmt::pmt_t key;
        pmt::pmt_t value;
        pmt::pmt_t entry{}; //!< the pair of the two, if it is a common one
    };

    //! Calls add(finding) for each that is \p wanted. There are \p count soft bits.
    template <typename Add>
    void for_each(keys wanted,
                  const frame_status& status,
                  const float* soft_bits,
                  std::size_t count,
                  Add add) const
    {
        const auto offer = [&](key which, auto make, auto... value) {
            if (wanted[which]) {
                add(finding{ d_common.names[which], make(value...) });
            }
        };
        const auto offer_whole = [&](key which, std::uint64_t value) {
            if (value >= d_common.findings[which].size()) {
                offer(which, whole_value, which, value);
            } else if (wanted[which]) {
                add(finding(d_common.findings[which][value]));
            }
        };
        offer_whole(ok, status.ok ? 1 : 0);
        offer_whole(exact, status.exact ? 1 : 0);
        offer(metric, pmt::from_double, status.metric);
        offer_whole(queries, status.queries);
        offer_whole(corrected, status.corrected);
        offer(evidence, pmt::from_double, status.evidence);
        offer(confidence, pmt::from_double, status.confidence);
        offer(bit_llrs, [&] { return pmt::init_f32vector(count, soft_bits); });
        if (status.rnti >= 0) {
            offer_whole(rnti, status.rnti);
        }
        offer_whole(inverted, status.inverted ? 1 : 0);
    }

    //! \p metadata with all that a decoder with these \p options gives.
    pmt::pmt_t added_to(pmt::pmt_t metadata,
                        const frame_status& status,
                        const decoder_options& options,
                        const float* soft_bits,
                        std::size_t count) const;

private:
    //! Made once, as making them for each frame costs more than decoding a short one.
    struct common_values {
        static const common_values& get();

        std::array<pmt::pmt_t, key_count> names;
        std::array<std::vector<finding>, key_count> findings; //!< of the values from 0 up
    };

    //! A number or a truth, of the type that this key has.
    static pmt::pmt_t whole_value(key which, std::uint64_t value);

    const common_values& d_common = common_values::get();
};

} // namespace gr::gcd
