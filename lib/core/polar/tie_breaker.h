// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/packed_bits.h"
#include "core/polar/mother_code.h"
#include "core/support/numbers.h"

#include <cstdint>
#include <vector>

namespace gr::gcd {

/*!
 * The searches break ties towards the zero word, which would make that immune to
 * erasures. So a fixed codeword is added to their input, and again to what they find.
 */
class tie_breaker
{
public:
    tie_breaker(const mother_code& code, int positive_means)
        : d_word(words_for(code.n())), d_signs(round_up(code.n(), vector_length))
    {
        std::vector<std::uint8_t> payload(code.k());
        std::vector<std::uint8_t> codeword(code.n());
        for (std::size_t bit = 0; bit < payload.size(); ++bit) {
            payload[bit] = (tie_pattern >> (bit % 64)) & 1U;
        }
        code.encode(payload.data(), 1, codeword.data());
        pack_bits(d_word.data(), codeword.data(), codeword.size());
        for (std::size_t position = 0; position < codeword.size(); ++position) {
            d_signs[position] = codeword[position] == positive_means ? 1 : -1;
        }
    }

    //! Whole vectors of factors that turn soft values into the searches' LLRs.
    const float* signs() const { return d_signs.data(); }
    //! The codeword of one of a search's \p paths.
    template <typename Paths>
    void read(const Paths& paths, std::size_t path, std::uint64_t* word) const
    {
        paths.copy_codeword(path, word);
        xor_words(word, d_word.data(), d_word.size());
    }

private:
    std::vector<std::uint64_t> d_word;
    volk::vector<float> d_signs;
};

} // namespace gr::gcd
