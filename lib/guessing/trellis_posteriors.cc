// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/trellis_posteriors.h"

#include "decoding/outputs.h"
#include "decoding/received_frame.h"
#include "decoding/wrapping_decoder.h"
#include "guessing/systematic_basis.h"
#include "support/numbers.h"

namespace gr::gcd {
namespace {

constexpr float certain_sum = trellis_unit * trellis_unit;
//! Odds below e^-80 count as 0, which sums above this do not show.
constexpr float largest_weight = 80;
constexpr float smallest_sum = certain_sum * 1e-31F;

class trellis_decoder : public wrapping_decoder
{
public:
    trellis_decoder(const linear_code& code, decoder::sptr plain, decoder::sptr searching)
        : wrapping_decoder(code, std::move(searching), plain),
          d_plain(std::move(plain)),
          d_states(std::max(std::size_t{ 1 } << (d_n - d_k), block)),
          d_kernels(kernels_named(options().kernels)),
          d_frame(d_n, options()),
          d_columns(systematic_basis(code.parity_check()).columns),
          d_odds(d_n),
          d_sums(2 * d_n),
          d_scratch((d_n + 3) * d_states),
          d_codeword(d_n),
          d_llrs(d_n),
          d_estimates(d_n)
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const decode_output result = from_frame(out, frame, d_n, d_k);
            std::uint8_t* const codeword =
                result.codewords != nullptr ? result.codewords : d_codeword.data();
            frame_status status;
            d_plain->decode(soft + frame * d_n, 1, { result.bits, codeword, &status });
            if (result.status != nullptr || result.soft_bits != nullptr) {
                status.confidence =
                    weigh(soft + frame * d_n,
                          codeword,
                          status.metric,
                          result.soft_bits != nullptr ? result.soft_bits : d_llrs.data());
            }
            if (result.status != nullptr) {
                *result.status = status;
            }
        }
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        d_plain->decode_list(soft, frames, out);
    }

private:
    void sum_over_all_words(const float* soft)
    {
        d_frame.load(soft);
        std::uint32_t syndrome = 0;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float weight = d_frame.weights()[position];
            d_odds[position] = weight < largest_weight ? std::exp(-weight) : 0;
            syndrome ^= get_bit(d_frame.hard(), position) ? d_columns[position] : 0;
        }
        d_kernels.guess->sum_trellis(d_sums.data(),
                                     d_scratch.data(),
                                     d_states,
                                     d_columns.data(),
                                     d_odds.data(),
                                     d_n,
                                     syndrome);
    }

    //! Writes the \p llrs, and returns the confidence in \p codeword.
    double
    weigh(const float* soft, const std::uint8_t* codeword, float metric, float* llrs)
    {
        sum_over_all_words(soft);
        const bool all_in_range =
            *std::min_element(d_sums.begin(), d_sums.end()) > smallest_sum;
        frame_status estimate;
        if (!all_in_range) {
            d_inner->decode(soft, 1, { nullptr, nullptr, &estimate, d_estimates.data() });
        }
        double likeliest_slip = 0;
        double all_slips = 0;
        const int positive_means = options().positive_means;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float right = d_sums[2 * position];
            const float wrong = d_sums[2 * position + 1];
            const bool hard = get_bit(d_frame.hard(), position);
            const float agreement = d_frame.weights()[position] + std::log(right / wrong);
            llrs[position] = std::min(right, wrong) <= smallest_sum
                                 ? d_estimates[position]
                             : static_cast<int>(hard) == positive_means ? agreement
                                                                        : -agreement;
            const float contradicting = wrong * d_odds[position];
            const float slip =
                (hard == (codeword[position] != 0) ? contradicting : right) /
                (right + contradicting);
            likeliest_slip = std::max<double>(likeliest_slip, slip);
            all_slips += slip;
        }
        const double total = (d_sums[0] + d_sums[1] * d_odds[0]) / (1 + d_odds[0]);
        if (total <= smallest_sum) {
            return estimate.confidence;
        }
        // Near 1, the bits' own chances of error are the more precise.
        const double confidence =
            std::exp(-metric - d_frame.uncertainty() * nats_per_bit) * certain_sum /
            total;
        return std::max(1 - std::clamp(1 - confidence, likeliest_slip, all_slips), 0.0);
    }

    decoder::sptr d_plain;
    std::size_t d_states;
    const kernel_set& d_kernels;
    received_frame d_frame;
    volk::vector<std::uint32_t> d_columns;
    std::vector<float> d_odds;
    std::vector<float> d_sums;
    volk::vector<float> d_scratch;
    std::vector<std::uint8_t> d_codeword;
    std::vector<float> d_llrs;
    std::vector<float> d_estimates;
};

} // namespace

bool has_small_trellis(const code& code)
{
    const std::size_t checks = code.n() - code.k();
    return checks <= 10 || (checks <= 12 && code.n() <= 32);
}

decoder::sptr with_exact_soft_output(const linear_code& code,
                                     decoder::sptr plain,
                                     decoder::sptr searching)
{
    return std::make_shared<trellis_decoder>(
        code, std::move(plain), std::move(searching));
}

} // namespace gr::gcd
