// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/findings.h"

#include "core/support/errors.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {
namespace {

//! In the order of findings::key.
std::vector<std::string> finding_names()
{
    return { "ok",       "exact",      "metric",    "queries", "corrected",
             "evidence", "confidence", "soft_bits", "rnti",    "inverted" };
}

} // namespace

pmt::pmt_t findings::whole_value(key which, std::uint64_t value)
{
    if (which == corrected || which == rnti) {
        return pmt::from_long(static_cast<long>(value));
    }
    return which == queries ? pmt::from_uint64(value) : pmt::from_bool(value != 0);
}

const findings::common_values& findings::common_values::get()
{
    // Never freed, as a flowgraph may outlive the destructors of statics.
    static auto& owned = *new std::vector<pmt::pmt_t>;
    static const common_values& values = *new common_values([] {
        common_values made;
        const std::vector<std::string> names = finding_names();
        std::transform(names.begin(), names.end(), made.names.begin(), [](auto& name) {
            return uncounted(pmt::mp(name));
        });
        for (const key which : { ok, exact, inverted, queries, corrected }) {
            const std::uint64_t end = which == queries || which == corrected ? 512 : 2;
            for (std::uint64_t number = 0; number < end; ++number) {
                const pmt::pmt_t& name = made.names[which];
                const pmt::pmt_t entry =
                    owned.emplace_back(pmt::cons(name, whole_value(which, number)));
                made.findings[which].push_back(
                    { name, uncounted(pmt::cdr(entry)), uncounted(entry) });
            }
        }
        return made;
    }());
    return values;
}

findings::keys findings::named(const std::vector<std::string>& names)
{
    const std::vector<std::string> known = finding_names();
    keys chosen;
    for (const std::string& name : names.empty() ? known : names) {
        const auto found = std::find(known.begin(), known.end(), name);
        if (found == known.end()) {
            refuse("tag_keys holds {} but the keys are {}",
                   quote(name),
                   boost::join(known, ", "));
        }
        chosen.set(found - known.begin());
    }
    return chosen;
}

findings::keys findings::given_with(const decoder_options& options)
{
    return keys()
        .set()
        .set(confidence, options.soft_output)
        .set(bit_llrs, options.soft_output)
        .set(inverted, options.either_sign);
}

pmt::pmt_t findings::added_to(pmt::pmt_t metadata,
                              const frame_status& status,
                              const decoder_options& options,
                              const float* soft_bits,
                              std::size_t count) const
{
    // dict_add() would search for each key anew, which takes longer than a short frame.
    const auto& names = d_common.names;
    bool replaces = false;
    for (pmt::pmt_t rest = metadata; !replaces && pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        replaces = std::find(names.begin(), names.end(), pmt::caar(rest)) != names.end();
    }
    for_each(given_with(options), status, soft_bits, count, [&](const finding& each) {
        if (replaces) {
            metadata = pmt::dict_add(metadata, each.key, each.value);
        } else {
            metadata = pmt::dcons(
                each.entry ? each.entry : pmt::cons(each.key, each.value), metadata);
        }
    });
    return metadata;
}

} // namespace gr::gcd
