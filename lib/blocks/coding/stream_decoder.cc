// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/coding/decoder_bank.h"
#include "blocks/coding/decoder_counts.h"
#include "blocks/coding/failure_log.h"
#include "blocks/coding/findings.h"
#include "blocks/coding/framing_block.h"
#include "blocks/coding/status_port.h"
#include "core/codes/required.h"
#include "core/diagnostics/alignment_watch.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {

namespace {

io_signature::sptr decoder_inputs(const decoder_options& options, input_format input)
{
    const int size = input == input_format::float32 ? sizeof(float) : 1;
    if (options.algorithm != algorithm::genie) {
        return io_signature::make(1, 1, size);
    }
    if (input == input_format::packed) {
        refuse("input is 'packed' but algorithm genie needs float, int8 or bits");
    }
    return io_signature::makev(2, 2, { size, 1 });
}

bool drops_failures(const stream_decoder_options& stream)
{
    return stream.on_fail == fail_policy::drop ||
           (stream.on_fail == fail_policy::automatic && !stream.length_tag.empty());
}

const char* fate_of_failures(const stream_decoder_options& stream)
{
    if (stream.length_tag.empty()) {
        return drops_failures(stream) ? "frames were not ok, and were dropped"
                                      : "frames were not ok, and were passed on";
    }
    return drops_failures(stream) ? "packets were not ok, and were dropped"
                                  : "packets were not ok, and were passed on";
}

class stream_decoder_impl : public stream_decoder, public framing_block
{
public:
    stream_decoder_impl(const char* name,
                        const code::sptr& code,
                        const decoder_options& options,
                        const stream_decoder_options& stream)
        : gr::block(
              name, decoder_inputs(options, stream.input), io_signature::make(1, 1, 1)),
          framing_block({ { code->n(), stream.input == input_format::packed },
                          { code->k(), stream.packed },
                          false,
                          stream.input == input_format::float32 ? sizeof(float) : 1,
                          stream.sync_tag,
                          stream.frames_per_tag,
                          stream.length_tag,
                          stream.any_length },
                        drops_failures(stream),
                        stream.threads),
          d_n(code->n()),
          d_stream(stream),
          d_bank(code, options, stream.threads, *d_logger),
          d_named_keys(findings::named(stream.tag_keys)),
          d_failures(*d_logger, fate_of_failures(stream))
    {
        if (stream.on_fail == fail_policy::port) {
            refuse("on_fail is 'port' but a stream decoder has none; use auto, pass or "
                   "drop");
        }
        // Tags say where frames start, and leave gaps between them.
        if (stream.sync_tag.empty() && stream.length_tag.empty()) {
            d_alignment_watch.emplace(code);
        }
    }

    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }
    std::uint64_t failed_count() const override { return d_failures.count(); }
    void ask_for_corrected() override { d_is_asked_for_corrected = true; }

    bool start() override
    {
        d_status_port.start();
        return framing_block::start();
    }
    bool stop() override
    {
        d_is_asked_for_corrected = false;
        d_failures.catch_up();
        d_status_port.finish();
        return true;
    }

private:
    void after_last_frame() override { d_status_port.finish(); }

    void choose_tags(const decoder_options& current)
    {
        d_tags_if_ok = d_tags_if_not_ok = {};
        const findings::keys given = findings::given_with(current);
        if (d_stream.tags == false) {
            return;
        }
        if (d_stream.tags == true || !d_stream.tag_keys.empty()) {
            d_tags_if_ok = d_tags_if_not_ok = given & d_named_keys;
            return;
        }
        // What default options do not give, an option has asked for.
        d_tags_if_ok = (given & ~findings::given_with({}))
                           .set(findings::rnti)
                           .set(findings::corrected, d_is_asked_for_corrected);
        d_tags_if_not_ok = findings::keys(d_tags_if_ok).set(findings::ok);
    }

    std::size_t process(const void* values,
                        const std::uint8_t* sent,
                        std::size_t frames,
                        bool may_stop_early,
                        std::uint8_t* bits) override
    {
        choose_tags(d_bank.refresh());
        d_status.resize(frames);
        d_soft_bits.resize(d_tags_if_ok[findings::bit_llrs] ? frames * d_n : 0);
        d_source = uncounted(alias_pmt());
        if (d_stream.input == input_format::bits) {
            d_bit_watch.look_at(static_cast<const std::uint8_t*>(values), frames * d_n);
        }
        const input_items in{ values, once_unpacked(d_stream.input), 0, sent };
        const std::size_t done =
            d_bank.decode(in,
                          frames,
                          { bits,
                            nullptr,
                            d_status.data(),
                            d_soft_bits.empty() ? nullptr : d_soft_bits.data() },
                          may_stop_early);
        if (d_alignment_watch) {
            if (const auto fault = d_alignment_watch->look_at(in, done)) {
                d_logger->warn("{:s}", *fault);
            }
        }
        return done;
    }

    bool lets_pass(std::size_t from, std::size_t to, bool is_damaged) override
    {
        frame_status* const frames = d_status.data() + from;
        const std::size_t count = to - from;
        std::size_t failed = 0;
        if (d_stream.length_tag.empty()) {
            failed = d_counts.add_frames(frames, count);
            d_failures.add(count, failed);
        } else if (count > 0) {
            failed = d_bank.judge_packet(frames, count, is_damaged).ok ? 0 : 1;
            d_counts.add_packet(frames, count, failed == 0);
            d_failures.add(1, failed);
        }
        return failed == 0 || !drops_failures(d_stream);
    }

    findings::keys tags_for(const frame_status& status) const
    {
        findings::keys chosen = status.ok ? d_tags_if_ok : d_tags_if_not_ok;
        return status.rnti < 0 ? chosen.reset(findings::rnti) : chosen;
    }

    std::size_t next_with_findings(std::size_t from, std::size_t to) const override
    {
        while (from < to && tags_for(d_status[from]).none()) {
            ++from;
        }
        return from;
    }

    void add_findings(std::size_t frame,
                      std::uint64_t offset,
                      std::vector<queued_tag>& tags) override
    {
        d_findings.for_each(
            tags_for(d_status[frame]),
            d_status[frame],
            d_soft_bits.empty() ? nullptr : &d_soft_bits[frame * d_n],
            d_n,
            [&](findings::finding each) {
                tags.push_back(
                    { offset, std::move(each.key), std::move(each.value), d_source });
            });
    }

    const std::size_t d_n;
    const stream_decoder_options d_stream;
    decoder_bank d_bank;
    const findings d_findings;
    const findings::keys d_named_keys;
    std::atomic<bool> d_is_asked_for_corrected{ false };
    findings::keys d_tags_if_ok;
    findings::keys d_tags_if_not_ok;
    failure_log d_failures;
    decoder_counts d_counts;
    status_port d_status_port{ *this, [this] { return d_counts.report(); } };
    pmt::pmt_t d_source;
    bit_watch d_bit_watch{ *d_logger, remedy_for_decoders };
    std::optional<alignment_watch> d_alignment_watch;
    std::vector<frame_status> d_status;
    std::vector<float> d_soft_bits;
};

} // namespace

stream_decoder::sptr stream_decoder::make(const code::sptr& code,
                                          const decoder_options& options,
                                          const stream_decoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_decoder_impl>(
        "gcd_decoder", required(code), options, stream);
}

polar_scl_gcd_decoder::sptr
polar_scl_gcd_decoder::make(const code::sptr& code,
                            const decoder_options& options,
                            const stream_decoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_decoder_impl>(
        "polar_scl_gcd_decoder", polar_only(code, "gcd_decoder"), options, stream);
}

} // namespace gr::gcd
