// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/guessing_engine.h"

#include "decoding/soft_output.h"
#include "guessing/systematic_basis.h"

#include <algorithm>

namespace gr::gcd {
namespace {

constexpr float certain_sum = trellis_unit * trellis_unit;
//! Odds below exp(-largest_weight), or 2e-35, count as 0, which sums above this do not
//! show.
constexpr float smallest_sum = certain_sum * 1e-31F;

class trellis_engine : public engine
{
public:
    trellis_engine(const std::shared_ptr<const linear_code>& code,
                   const decoder_options& options,
                   const stop_check& stop)
        : d_n(code->n()),
          d_states(std::max(std::size_t{ 1 } << (d_n - code->k()), block)),
          d_positive_means(options.positive_means),
          d_kernels(*kernels_named(options.kernels).guess),
          d_estimator(make_guessing_engine(code, options, stop)),
          d_columns(systematic_basis(code->parity_check()).columns),
          d_odds(d_n),
          d_sums(2 * d_n),
          d_scratch((d_n + 3) * d_states)
    {
    }

    void search(const jobs& batch, wanted parts) override
    {
        for (std::size_t at = 0; (parts.figures || parts.soft_bits) && at < batch.size();
             ++at) {
            search_job& job = *batch[at];
            sum_over_all_words(job.frame);
            if (*std::min_element(d_sums.begin(), d_sums.end()) <= smallest_sum) {
                estimate(job);
            }
            weigh(job.frame, job.best);
        }
    }

    std::vector<std::string> steps() const override
    {
        return { "sum over all codewords on the trellis, for exact soft output" };
    }

private:
    void sum_over_all_words(const received_frame& frame)
    {
        const float* const weights = frame.weights();
        const std::uint64_t* const hard = frame.hard();
        std::uint32_t syndrome = 0;
        for (std::size_t position = 0; position < d_n; ++position) {
            d_odds[position] =
                weights[position] < largest_weight ? std::exp(-weights[position]) : 0;
            syndrome ^= get_bit(hard, position) ? d_columns[position] : 0;
        }
        d_kernels.sum_trellis(d_sums.data(),
                              d_scratch.data(),
                              d_states,
                              d_columns.data(),
                              d_odds.data(),
                              d_n,
                              syndrome);
    }

    //! Changes only the soft output of the job.
    void estimate(search_job& job)
    {
        d_found = job.best;
        d_estimator->search({ &job }, { true, true });
        d_found.confidence = job.best.confidence;
        d_found.soft_bits.swap(job.best.soft_bits);
        std::swap(d_found, job.best);
    }

    //! Leaves the estimate in \p best wherever a sum is out of range.
    void weigh(const received_frame& frame, finding& best) const
    {
        const float* const weights = frame.weights();
        const std::uint64_t* const decisions = frame.hard();
        best.soft_bits.resize(d_n);
        double likeliest_bit_error = 0;
        double expected_bit_errors = 0;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float right = d_sums[2 * position];
            const float wrong = d_sums[2 * position + 1];
            const bool hard = get_bit(decisions, position);
            if (std::min(right, wrong) > smallest_sum) {
                const float agreement = weights[position] + std::log(right / wrong);
                best.soft_bits[position] =
                    static_cast<int>(hard) == d_positive_means ? agreement : -agreement;
            }
            const float contradicting = wrong * d_odds[position];
            const float bit_error =
                (hard == get_bit(best.word.data(), position) ? contradicting : right) /
                (right + contradicting);
            likeliest_bit_error = std::max<double>(likeliest_bit_error, bit_error);
            expected_bit_errors += bit_error;
        }
        const double total = (d_sums[0] + d_sums[1] * d_odds[0]) / (1 + d_odds[0]);
        if (total > smallest_sum) {
            // Near 1 this quotient rounds badly, but the bits' own chances of error bound
            // it.
            const double confidence =
                std::exp(-best.weight - frame.uncertainty() * nats_per_bit) *
                certain_sum / total;
            best.confidence = std::max(
                1 - std::clamp(1 - confidence, likeliest_bit_error, expected_bit_errors),
                0.0);
        }
    }

    std::size_t d_n;
    std::size_t d_states;
    int d_positive_means;
    const guess_kernels& d_kernels;
    engine::sptr d_estimator;
    volk::vector<std::uint32_t> d_columns;
    std::vector<float> d_odds;
    std::vector<float> d_sums;
    volk::vector<float> d_scratch;
    finding d_found;
};

} // namespace

bool has_small_trellis(const code& code)
{
    // A frame takes N * 2^checks steps. Past these sizes, searching for rivals is faster.
    const std::size_t checks = code.n() - code.k();
    return checks <= 10 || (checks <= 12 && code.n() <= 32);
}

engine::sptr make_trellis_engine(const std::shared_ptr<const linear_code>& code,
                                 const decoder_options& resolved,
                                 const stop_check& stop)
{
    return std::make_shared<trellis_engine>(code, resolved, stop);
}

} // namespace gr::gcd
