// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

/*!
 * \brief The fewest errors that explain a syndrome, found by meeting in the middle.
 *
 * A table holds the syndromes of up to half as many errors. It grows when a frame first
 * needs it to, and what is found never depends on the frames before.
 */
class syndrome_search
{
public:
    /*!
     * \p columns are the syndromes of single errors. Two errors are always found, and
     * more as far as the patterns of half their number are at most \p effort.
     */
    syndrome_search(std::vector<std::uint64_t> columns, std::uint64_t effort);

    /*!
     * What check \p row adds to a column. Past 64 checks a syndrome is a hash of them,
     * and a false match is far less likely than a CRC's.
     */
    static std::uint64_t key_of_check(std::size_t row);

    //! Adds the rows of \p checks, numbered from \p first, to \p columns.
    static void add_checks(std::vector<std::uint64_t>& columns,
                           const gf2_matrix& checks,
                           std::size_t first = 0);

    //! The most errors that are always found.
    std::size_t radius() const { return d_most_errors; }
    //! The sum of the \p columns under the ones of \p word.
    static std::uint64_t syndrome_of(const std::uint64_t* word,
                                     const std::vector<std::uint64_t>& columns);
    //! Makes the packed \p word a codeword with the fewest flips, up to \p most.
    bool correct(std::uint64_t* word, std::size_t most)
    {
        return explain(syndrome_of(word, d_columns), word, most);
    }
    //! The same for a word whose \p syndrome the caller has computed.
    bool explain(std::uint64_t syndrome, std::uint64_t* word, std::size_t most);

private:
    //! A lightest pattern. The rest of it is the entry without its last position.
    struct entry {
        std::uint64_t syndrome;
        std::uint32_t end; //!< one past its last position
    };

    void add_next_weight();
    //! Where \p syndrome is in d_slots, or would go.
    std::size_t slot_of(std::uint64_t syndrome) const;
    void flip_pattern(std::uint64_t syndrome, std::uint64_t* word) const;

    std::vector<std::uint64_t> d_columns;
    std::size_t d_most_errors = 2;
    std::vector<entry> d_entries;       //!< by weight, then by position
    std::vector<std::size_t> d_starts;  //!< of each weight in d_entries, and of the next
    std::vector<std::uint32_t> d_slots; //!< a hash table of indices into d_entries
};

} // namespace gr::gcd
