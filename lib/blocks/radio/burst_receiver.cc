// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/link_blocks.h>

#include "blocks/coding/decoder_bank.h"
#include "blocks/coding/findings.h"
#include "blocks/coding/item_formats.h"
#include "blocks/coding/queueing_block.h"
#include "blocks/coding/status_port.h"
#include "blocks/radio/link_format.h"
#include "radio/link/burst_synchronizer.h"
#include "radio/link/phase_tracker.h"

#include <gnuradio/io_signature.h>

#include <mutex>

// Tracking loops slip near 0 dB, where these codes work, so each burst is estimated as a
// whole:
// 1. DC and up to three steady tones are subtracted, and short strong pulses are damped.
// 2. The signs of the preamble's phase steps are matched, which works at any level and
//    frequency. An FFT confirms the match and gives the frequency.
// 3. Preamble and postamble each give the timing, and their difference the clock error.
// 4. All known symbols give the fine frequency, the level, the noise and the phase. Soft
//    decisions then refine the phase, and the LLRs are scaled to the noise.
// 5. If the CRC fails, the phase is followed twice more, each time faster. That gives a
//    wrong frame three chances to pass; a file is also checked by its digest.
namespace gr::gcd {

namespace {

// The link counts as locked for this long after a good burst, which is just over the time
// between two reports. On a slow link, it is the time of so many bursts.
constexpr std::chrono::milliseconds lock_time{ 300 };
constexpr std::size_t lock_bursts = 3;

class burst_receiver_impl : public burst_receiver, public queueing_block
{
public:
    burst_receiver_impl(const code::sptr& code,
                        link_modulation modulation,
                        const decoder_options& options)
        : gr::block("burst_receiver",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0)),
          d_format(format_for(code, modulation)),
          d_tracker(d_format),
          d_bank(code, options, 1, *d_logger),
          d_llrs(code->n()),
          d_bits(code->k())
    {
        refuse_genie(options);
        message_port_register_out(d_out);
    }

    reception status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    std::uint64_t failed_count() const override
    {
        const reception now = status();
        return now.bursts - now.frames;
    }

    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }

    bool start() override
    {
        d_status_port.start();
        return queueing_block::start();
    }
    bool stop() override
    {
        d_status_port.finish();
        return true;
    }

    int advance(const buffers& io) override
    {
        d_synchronizer->feed(
            static_cast<const gr_complex*>(io.in[0]), io.available, d_bursts);
        consume_each(io.available);
        {
            const std::lock_guard lock(d_mutex);
            d_status.level = 10 * std::log10(d_synchronizer->power());
            d_samples_of_lock -= std::min<std::size_t>(d_samples_of_lock, io.available);
        }
        for (; !d_bursts.empty(); d_bursts.pop_front()) {
            decode(d_bursts.front());
        }
        if (input_just_ended()) {
            d_status_port.finish();
        }
        return 0;
    }

private:
    using clock = std::chrono::steady_clock;

    pmt::pmt_t report() const
    {
        const std::lock_guard lock(d_mutex);
        const bool is_locked =
            clock::now() < d_locked_until || (d_samples_of_lock > 0 && input_flows());
        return dictionary(
            { { "locked", pmt::from_bool(is_locked) },
              { "level", pmt::from_double(d_status.level) },
              { "es_n0", pmt::from_double(d_status.es_n0) },
              { "frequency_offset", pmt::from_double(d_status.frequency_offset) },
              { "frames", pmt::from_uint64(d_status.bursts) },
              { "failed_frames", pmt::from_uint64(d_status.bursts - d_status.frames) } });
    }

    void forget_last_run() override
    {
        d_synchronizer = std::make_unique<radio::burst_synchronizer>(d_format);
        d_bursts.clear();
    }

    bool has_backlog() const override { return false; }

    void decode(const radio::received_burst& burst)
    {
        const decoder_options& options = d_bank.refresh();
        d_soft_bits.resize(options.soft_output ? d_llrs.size() : 0);
        frame_status found;
        double es_n0 = -HUGE_VAL;
        for (std::size_t pace = 0;
             pace == 0 || (!found.ok && pace < radio::phase_tracker::paces);
             ++pace) {
            es_n0 = std::max(es_n0, d_tracker.run(burst.symbols, pace, d_llrs.data()));
            for (std::size_t bit = 0; options.positive_means == 0 && bit < d_llrs.size();
                 ++bit) {
                d_llrs[bit] = -d_llrs[bit];
            }
            d_bank.decode({ d_llrs.data() },
                          1,
                          { d_bits.data(),
                            nullptr,
                            &found,
                            options.soft_output ? d_soft_bits.data() : nullptr },
                          false);
        }
        {
            const std::lock_guard lock(d_mutex);
            d_status = { d_status.level,
                         es_n0,
                         burst.frequency,
                         d_status.bursts + 1,
                         d_status.frames + (found.ok ? 1 : 0) };
            if (found.ok) {
                d_locked_until = clock::now() + lock_time;
                d_samples_of_lock =
                    lock_bursts * radio::burst_format::step * d_format.length();
            }
        }
        if (found.ok) {
            pmt::pmt_t metadata = d_findings.added_to(
                pmt::make_dict(), found, options, d_soft_bits.data(), d_soft_bits.size());
            metadata =
                pmt::dict_add(metadata, pmt::mp("frame_ok"), pmt::make_u8vector(1, 1));
            metadata = pmt::dict_add(metadata, pmt::mp("es_n0"), pmt::from_double(es_n0));
            metadata = pmt::dict_add(
                metadata, pmt::mp("frequency_offset"), pmt::from_double(burst.frequency));
            const std::vector<std::uint8_t> bytes = to_bytes(d_bits);
            message_port_pub(
                d_out, pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes)));
        }
    }

    const radio::burst_format d_format;
    const pmt::pmt_t d_out = pmt::mp("out");
    const findings d_findings;
    std::unique_ptr<radio::burst_synchronizer> d_synchronizer;
    std::deque<radio::received_burst> d_bursts;
    radio::phase_tracker d_tracker;
    decoder_bank d_bank;
    std::vector<float> d_llrs;
    std::vector<float> d_soft_bits;
    std::vector<std::uint8_t> d_bits;
    mutable std::mutex d_mutex;
    reception d_status;
    clock::time_point d_locked_until;
    std::size_t d_samples_of_lock = 0; //!< that are still to come
    status_port d_status_port{ *this, [this] { return report(); } };
};

} // namespace

burst_receiver::sptr burst_receiver::make(const code::sptr& code,
                                          link_modulation modulation,
                                          const decoder_options& options)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(code, modulation, options);
}

} // namespace gr::gcd
