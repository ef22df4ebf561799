// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/decoder_bank.h"
#include "blocks/failure_log.h"
#include "blocks/findings.h"
#include "blocks/framing_block.h"
#include "codes/required.h"
#include "framing/alignment_watch.h"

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
                        drops_failures(stream) ? screening::drops
                        : stream.tags          ? screening::tags
                                               : screening::none,
                        stream.threads),
          d_n(code->n()),
          d_stream(stream),
          d_bank(code, options, stream.threads, *d_logger),
          d_findings(stream.tag_keys),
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
    bool stop() override
    {
        d_failures.catch_up();
        return true;
    }

private:
    std::size_t process(const void* values,
                        const std::uint8_t* sent,
                        std::size_t frames,
                        bool may_stop_early,
                        std::uint8_t* bits) override
    {
        const decoder_options& current = d_bank.refresh();
        d_status.resize(frames);
        d_soft_bits.resize(d_stream.tags && current.soft_output ? frames * d_n : 0);
        d_either_sign = current.either_sign;
        d_source = uncounted(alias_pmt());
        const input_format format =
            d_stream.input == input_format::packed ? input_format::bits : d_stream.input;
        if (d_stream.input == input_format::bits) {
            d_bit_watch.look_at(static_cast<const std::uint8_t*>(values), frames * d_n);
        }
        const input_items in{ values, format, 0, sent };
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
        if (is_damaged && count > 0) {
            frames[count - 1].ok = frames[count - 1].is_weak = false;
        }
        std::size_t failed = 0;
        if (d_stream.length_tag.empty()) {
            failed = count - std::count_if(
                                 frames, frames + count, std::mem_fn(&frame_status::ok));
            d_failures.add(count, failed);
        } else if (count > 0) {
            failed = d_bank.judge_packet(frames, count).ok ? 0 : 1;
            d_failures.add(1, failed);
        }
        return failed == 0 || !drops_failures(d_stream);
    }

    void add_findings(std::size_t frame,
                      std::uint64_t offset,
                      std::vector<queued_tag>& tags) override
    {
        if (d_stream.tags) {
            d_findings.for_each(
                d_status[frame],
                d_either_sign,
                d_soft_bits.empty() ? nullptr : &d_soft_bits[frame * d_n],
                d_n,
                [&](const pmt::pmt_t& key, pmt::pmt_t value) {
                    tags.push_back({ offset, key, std::move(value), d_source });
                });
        }
    }

    const std::size_t d_n;
    const stream_decoder_options d_stream;
    decoder_bank d_bank;
    const findings d_findings;
    failure_log d_failures;
    bool d_either_sign = false;
    pmt::pmt_t d_source;
    bit_watch d_bit_watch{ *d_logger, remedy_for_decoders };
    std::optional<radio::alignment_watch> d_alignment_watch;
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
