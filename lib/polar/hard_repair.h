// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/received_frame.h"
#include "guessing/syndrome_search.h"
#include "polar/mother_code.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gcd {

/*!
 * \brief Finds one or two errors in hard decisions where a list cannot.
 *
 * At high rates the frozen bits alone leave hundreds of equally good words, of which only
 * the CRC can pick one. Here the CRC takes part in a syndrome search.
 */
class hard_repair
{
public:
    //! Whether two errors can tie with another pattern, were it not for the CRC.
    static bool can_help(const mother_code& code);

    hard_repair(const mother_code& code, std::size_t list_size);

    /*!
     * Replaces the list's \p codeword if a nearer one that passes the CRC lies within two
     * errors of a flat \p frame. Returns whether what \p codeword then holds is to be
     * trusted: so many patterns are tried that one may pass by chance.
     */
    bool run(const received_frame& frame, std::uint64_t* codeword, bool passes);

private:
    bool is_unlikely_by_chance(const received_frame& frame, std::size_t errors) const;

    const mother_code& d_code;
    std::size_t d_list_size;
    syndrome_search d_search;
    std::vector<std::uint64_t> d_word;
};

} // namespace gr::gcd
