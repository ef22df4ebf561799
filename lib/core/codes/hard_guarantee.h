// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"

#include <map>
#include <optional>

namespace gr::gcd {

/*!
 * \brief Tells whether errors and erasures lie within half a code's minimum distance.
 *
 * What the construction does not promise is worked out for codes of up to 32 checks, when
 * a frame first asks for it.
 */
class hard_guarantee
{
public:
    //! \p flat was made from \p whole, and must outlive this.
    hard_guarantee(code::sptr whole, const flat_code& flat);

    //! An erasure counts as half an error.
    bool covers(std::size_t errors, std::size_t erasures);

private:
    //! Whether no two patterns of up to so many \p errors have the same syndrome.
    bool corrects(std::size_t errors) const;

    code::sptr d_whole;
    const flat_code& d_flat;
    std::optional<std::size_t> d_promised_distance;
    std::map<std::size_t, bool> d_corrects; //!< by errors
};

} // namespace gr::gcd
