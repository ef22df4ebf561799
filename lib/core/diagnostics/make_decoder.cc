// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/diagnostics/make_decoder.h"

#include "core/catalog/make_plan.h"
#include "core/codes/operations.h"
#include "core/decoding/pipeline.h"
#include "core/diagnostics/input_check.h"
#include "core/support/errors.h"

namespace gr::gcd {
namespace {

//! The decoder that users get: the pipeline, and a warning where their input looks wrong.
class watched_pipeline final : public pipeline
{
public:
    watched_pipeline(const code::sptr& code,
                     const decoder_options& asked,
                     const watched& what)
        : pipeline(make_plan(code, asked)), d_watched(what)
    {
        if (what.input) {
            d_check.emplace(code, options());
        }
        if (what.input && !operations::is_one_to_one(*code)) {
            d_caveat = fmt::format(
                "{} is not one to one: different payloads are sent as the same "
                "bits, so half the frames or more decode wrongly at any SNR, and "
                "none is ok",
                quote(code->spec()));
        }
    }

    void set_warning_handler(const warning_handler& handler) override
    {
        d_watched.handler = handler;
    }

private:
    void observe(const input_items& in,
                 std::size_t frames,
                 const frame_status* status) override
    {
        watched::warnings_given& given = *d_watched.given;
        if (!d_caveat.empty() && !given.of_code.exchange(true)) {
            say(warn, d_caveat);
        }
        if (why_floats() != nullptr && !given.of_floats.exchange(true)) {
            say(warn_of_slowness,
                fmt::format(
                    "frames are decoded in floats, 10 to 50 times slower than on "
                    "16-bit lanes, because {}; set precision=float32 if that is meant",
                    why_floats()));
        }
        if (!d_check || frames == 0 || given.of_input) {
            return;
        }
        const std::optional<std::string> fault = d_check->look_at(in, frames, status);
        if (fault && !given.of_input.exchange(true)) {
            say(warn, *fault);
        }
    }

    void say(const warning_handler& usual, const std::string& message) const
    {
        (d_watched.handler ? d_watched.handler : usual)(message);
    }

    watched d_watched;
    std::optional<input_check> d_check;
    std::string d_caveat; //!< said with the first frames
};

} // namespace

decoder::sptr make_watched_decoder(const code::sptr& code,
                                   const decoder_options& options,
                                   const watched& what)
{
    return std::make_shared<watched_pipeline>(code, options, what);
}

decoder::sptr decoder::make(const code::sptr& code, const decoder_options& options)
{
    return make_watched_decoder(code, options, {});
}

} // namespace gr::gcd
