// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/llr_decoder.h"

#include "core/catalog/make_plan.h"
#include "core/support/numbers.h"

namespace gr::gcd {
namespace {

plan plan_without_evidence(const code::sptr& code, decoder_options options)
{
    options.min_evidence = decoder_options::no_min_evidence;
    plan planned = make_plan(code, options);
    planned.weighs_evidence = false;
    return planned;
}

} // namespace

llr_decoder::llr_decoder(const code::sptr& code, const decoder_options& options)
    : pipeline(plan_without_evidence(code, options)),
      d_kernels(*kernels_named(options.kernels).frame)
{
}

llr_decoder::~llr_decoder() = default;

double llr_decoder::log_ratio_of_signs(const float* llrs) const
{
    return flat().checks() - d_kernels.uncertainty(llrs, flat().sent.sent_length());
}

double llr_decoder::log_ratio(const float* llrs, const frame_status& status) const
{
    // A CRC that fails has checked nothing.
    return log_ratio_of_signs(llrs) - status.metric / nats_per_bit -
           (status.ok ? 0 : static_cast<double>(flat().crc_length));
}

void llr_decoder::decode_down_to(double least,
                                 const float* llrs,
                                 const decode_output& out)
{
    bound_searches(static_cast<float>((log_ratio_of_signs(llrs) - least) * nats_per_bit));
    decode(llrs, 1, out);
    bound_searches(no_bound);
}

} // namespace gr::gcd
