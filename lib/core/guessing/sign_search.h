// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"
#include "core/guessing/syndrome_search.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gcd {

/*!
 * \brief The codeword that a frame's signs alone point to.
 *
 * Hard decisions have no order of reliability, so guessing meets only ties. This asks the
 * code's algebraic decoder instead, or else looks the syndrome up.
 */
class sign_search
{
public:
    explicit sign_search(search_state& state);

    //! Offers that codeword to the list. Returns whether it is proven to be the best.
    bool run();
    //! Whether it is certain that no codeword lies within this many \p errors.
    bool rules_out(std::size_t errors);

private:
    //! Corrects d_word and offers the result. Returns as run() does.
    bool try_word();
    //! Leaves the errors in d_word. It need not look for more than \p most.
    bool correct(std::size_t most);
    syndrome_search& syndromes();

    search_state& d_state;
    std::optional<syndrome_search> d_syndromes; //!< made when a frame first needs it
    std::vector<std::uint64_t> d_word;
};

} // namespace gr::gcd
