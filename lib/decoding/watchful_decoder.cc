// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/watchful_decoder.h"

#include "decoding/acceptance.h"
#include "decoding/genie_aware.h"
#include "decoding/wrapping_decoder.h"
#include "support/errors.h"

#include <utility>

namespace gr::gcd {
namespace {

class watchful_decoder : public genie_aware<wrapping_decoder>
{
public:
    watchful_decoder(const code& code,
                     decoder::sptr inner,
                     decoder_options options,
                     input_check check,
                     std::string caveat)
        : genie_aware(code, std::move(inner)),
          d_crc_length(code.crc_length()),
          d_kernels(*kernels_named(options.kernels).frame),
          d_options(std::move(options)),
          d_check(std::move(check)),
          d_caveat(std::move(caveat))
    {
    }

    const decoder_options& options() const override { return d_options; }

    void set_warning_handler(const warning_handler& handler) override
    {
        d_warn = handler ? handler : warn;
    }

    void decode_with_genie(const float* soft,
                           const std::uint8_t* sent,
                           std::size_t frames,
                           const decode_output& out) override
    {
        d_inner->decode_with_genie(soft, sent, frames, out);
        watch(soft, frames, out.status);
        for (std::size_t frame = 0; out.status != nullptr && frame < frames; ++frame) {
            conclude(out.status[frame],
                     d_kernels.uncertainty(soft + frame * d_n, d_n),
                     d_crc_length,
                     d_options);
        }
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        d_inner->decode_list(soft, frames, out);
        watch(soft, frames, nullptr);
    }

private:
    void watch(const float* soft, std::size_t frames, const frame_status* status)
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

    std::size_t d_crc_length;
    const frame_kernels& d_kernels;
    decoder_options d_options;
    std::optional<input_check> d_check; //!< until it has found a fault
    std::string d_caveat;
    warning_handler d_warn = warn;
};

} // namespace

decoder::sptr make_watchful_decoder(const code& code,
                                    decoder::sptr inner,
                                    const decoder_options& options,
                                    input_check check,
                                    std::string caveat)
{
    return std::make_shared<watchful_decoder>(
        code, std::move(inner), options, std::move(check), std::move(caveat));
}

} // namespace gr::gcd
