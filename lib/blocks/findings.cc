// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/findings.h"

#include "support/errors.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {

const findings::common_values& findings::common_values::get()
{
    // Never freed, as a flowgraph may outlive the destructors of statics.
    static auto& owned = *new std::vector<pmt::pmt_t>;
    static const common_values values = [] {
        common_values made{ { uncounted(pmt::PMT_F), uncounted(pmt::PMT_T) }, {}, {} };
        for (std::size_t value = 0; value < size; ++value) {
            made.longs[value] =
                uncounted(owned.emplace_back(pmt::from_long(static_cast<long>(value))));
            made.uint64s[value] = uncounted(owned.emplace_back(pmt::from_uint64(value)));
        }
        return made;
    }();
    return values;
}

findings::findings(const std::vector<std::string>& wanted)
{
    const std::vector<std::string> names{ "ok",         "exact",     "metric",
                                          "queries",    "corrected", "evidence",
                                          "confidence", "soft_bits", "rnti",
                                          "inverted" };
    for (const std::string& name : wanted.empty() ? names : wanted) {
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end()) {
            refuse("tag_keys holds {} but the keys are {}",
                   quote(name),
                   boost::join(names, ", "));
        }
        d_keys.at(found - names.begin()) = uncounted(pmt::mp(name));
    }
}

pmt::pmt_t findings::added_to(pmt::pmt_t metadata,
                              const frame_status& status,
                              bool either_sign,
                              const std::vector<float>& soft_bits) const
{
    for_each(status,
             either_sign,
             soft_bits.empty() ? nullptr : soft_bits.data(),
             soft_bits.size(),
             [&](const pmt::pmt_t& name, const pmt::pmt_t& value) {
                 metadata = pmt::dict_add(metadata, name, value);
             });
    return metadata;
}

} // namespace gr::gcd
