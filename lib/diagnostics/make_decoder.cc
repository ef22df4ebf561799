// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalog/make_plan.h"
#include "codes/operations.h"
#include "decoding/pipeline.h"
#include "diagnostics/input_check.h"
#include "support/errors.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

//! By its evidence at the scale that suits it best, as the input need not be true LLRs.
bool is_no_likelier_than_noise(const received_frame& frame,
                               const frame_status& status,
                               double check_bits)
{
    const float* const weights = frame.weights();
    std::vector<float> sorted(weights, weights + frame.n());
    std::sort(sorted.begin(), sorted.end());
    const double usual = std::max<double>(sorted[3 * sorted.size() / 4], 1e-37);
    for (const double usual_llr : { 1., 1.5, 2.2, 3.3, 5., 7.5, 11., 17. }) {
        double cost = status.metric * usual_llr / usual;
        for (const float weight : sorted) {
            cost += std::log1p(std::exp(-weight * usual_llr / usual));
        }
        if (cost < check_bits * nats_per_bit) {
            return false;
        }
    }
    return true;
}

//! The decoder that users get: the pipeline, and a warning where their input looks wrong.
class watched_pipeline final : public pipeline
{
public:
    watched_pipeline(const code::sptr& code, const decoder_options& asked)
        : pipeline(make_plan(code, asked)),
          d_check_bits(static_cast<double>(code->n()) - static_cast<double>(code->k())),
          d_check(std::in_place, code, options())
    {
        if (!operations::is_one_to_one(*code)) {
            d_caveat =
                format("{} is not one to one: different payloads are sent as the same "
                       "bits, so half the frames or more decode wrongly at any SNR; "
                       "send more bits, or fewer payload bits",
                       quote(code->spec()));
        }
    }

    void set_warning_handler(const warning_handler& handler) override
    {
        d_warn = handler ? handler : warn;
    }

private:
    void
    observe(const float* soft, std::size_t frames, const frame_status* status) override
    {
        if (!d_caveat.empty()) {
            d_warn(std::exchange(d_caveat, {}));
        }
        if (!d_check || frames == 0) {
            return;
        }
        if (const std::optional<std::string> fault =
                d_check->look_at(soft, frames, status)) {
            d_check.reset();
            d_warn(*fault);
        }
    }

    void observe_spent_budget(const received_frame& frame,
                              const frame_status& status) override
    {
        if (!d_warned_of_budget && status.ok &&
            is_no_likelier_than_noise(frame, status, d_check_bits)) {
            d_warned_of_budget = true;
            d_warn("a search ran out of queries with a result that is no likelier than "
                   "noise, "
                   "and such frames are ok but most likely wrong; set min_evidence=0 to "
                   "mark "
                   "them, and raise max_queries or the SNR, or give an LDPC code by its "
                   "sparse H");
        }
    }

    const double d_check_bits;
    bool d_warned_of_budget = false;
    std::optional<input_check> d_check; //!< until it has found a fault
    std::string d_caveat;               //!< said with the first frames
    warning_handler d_warn = warn;
};

} // namespace

decoder::sptr decoder::make(const code::sptr& code, const decoder_options& options)
{
    return std::make_shared<watched_pipeline>(code, options);
}

} // namespace gr::gcd
