// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"
#include "core/decoding/soft_output.h"
#include "core/guessing/trellis_order.h"
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>

namespace gr::gcd::testing {
namespace {

//! Each bit's LLR by its definition, from every codeword.
std::vector<double> llrs_by_brute_force(const code& tested, const float* soft)
{
    const std::size_t n = tested.n();
    std::vector<probability_sum> sides(2 * n);
    for (std::size_t value = 0; value >> tested.k() == 0; ++value) {
        bytes payload(tested.k());
        for (std::size_t bit = 0; bit < payload.size(); ++bit) {
            payload[bit] = value >> bit & 1U;
        }
        const bytes word = encode(tested, payload);
        double cost = 0;
        for (std::size_t at = 0; at < n; ++at) {
            cost -= word[at] * double{ soft[at] };
        }
        for (std::size_t at = 0; at < n; ++at) {
            sides[2 * at + word[at]].add(cost);
        }
    }
    std::vector<double> llrs(n);
    for (std::size_t at = 0; at < n; ++at) {
        llrs[at] = sides[2 * at].cost() - sides[2 * at + 1].cost();
    }
    return llrs;
}

GCD_TEST(the_pruned_trellis_and_the_listed_words_give_exact_llrs)
{
    // On the trellis with 1 to 16 checks; from all words of a code with more checks,
    // where the LLRs may be of any size.
    for (const auto& [spec, scale] : { std::pair("random:11,10", 1.0F),
                                       { "hamming:15,11", 1 },
                                       { "random:17,12", 1 },
                                       { "random:19,10", 1 },
                                       { "golay:24,12", 1 },
                                       { "bch:31,16", 1 },
                                       { "random:26,10", 1 },
                                       { "random:70,7", 1 },
                                       { "random:70,7", 300 } }) {
        const code::sptr tested = code::make(spec);
        const std::size_t n = tested->n();
        std::vector<float> soft = noisy_frames(*tested, 4, 1, 5).llrs;
        for (std::size_t at = 0; at < soft.size(); ++at) {
            soft[at] *= at % 7 == 0 ? 0 : scale;
        }
        for (const std::string& kernels : available_kernels()) {
            std::vector<float> found(soft.size());
            decoder_for(tested, "soft_output=1,kernels=" + kernels)
                ->decode(soft.data(), 4, { nullptr, nullptr, nullptr, found.data() });
            for (std::size_t first = 0; first < soft.size(); first += n) {
                const std::vector<double> expected =
                    llrs_by_brute_force(*tested, &soft[first]);
                for (std::size_t at = 0; at < n; ++at) {
                    CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(spec + (" " + kernels),
                                                         expected[at],
                                                         found[first + at],
                                                         1e-4 * scale);
                }
            }
        }
    }
}

GCD_TEST(cyclic_codes_are_put_in_the_best_known_order)
{
    // The states of the Golay code and of Reed-Muller codes in their standard orders.
    for (const auto& [spec, states] : { std::pair("golay:24,12", 2686U),
                                        { "ebch:16,11", 150 },
                                        { "ebch:32,26", 638 },
                                        { "ebch:32,16", 4798 } }) {
        const auto tested = std::dynamic_pointer_cast<linear_code>(code::make(spec));
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            spec,
            std::uint64_t{ states },
            order_for_trellis(tested->parity_check().rows).states);
    }
}

} // namespace
} // namespace gr::gcd::testing
