// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gcd {

//! Parity checks of a few bits each, as an LDPC code has them. They may be redundant.
struct sparse_checks {
    using sptr = std::shared_ptr<const sparse_checks>;

    //! Null unless \p h has few enough ones for beliefs to pass along them.
    static sptr of(const gf2_matrix& h);

    //! For the code that sends the positions at \p sent. The \p punctured ones may be
    //! anything, and the rest are zero.
    sptr restricted(const std::vector<std::uint32_t>& sent,
                    const std::vector<std::size_t>& punctured) const;

    std::size_t positions = 0; //!< those of a codeword
    std::size_t bits = 0;      //!< the positions, and after them the punctured bits
    std::vector<std::uint32_t> members; //!< the bits of each check in turn
    std::vector<std::uint32_t> ends;    //!< of each check in members
    bool are_incomplete = false; //!< the code has more checks, which are not sparse
};

} // namespace gr::gcd
