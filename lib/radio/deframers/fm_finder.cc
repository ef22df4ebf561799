// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/fm_finder.h"

#include "core/support/errors.h"
#include "core/support/stream_window.h"
#include "radio/deframers/detector_chain.h"
#include "radio/deframers/fm_chain.h"
#include "radio/deframers/recent_frames.h"
#include "radio/demodulation/burst_spotter.h"
#include "radio/dsp/median.h"
#include "radio/dsp/spectrum.h"
#include "radio/dsp/spike_canceller.h"

#include <boost/circular_buffer.hpp>

#include <cmath>

/*
 * The detector hears the weakest bursts, anywhere in a channel's range, if they fit its
 * model. A discriminator runs beside it for those that do not.
 *
 * The discriminator always receives each channel at its nominal frequency. A strong burst
 * that lies elsewhere is received once more, at its own frequency. If that gives frames,
 * the radio is mistuned, and a second chain for each channel stays at that offset for the
 * weak bursts. So only a good CRC moves the tuning, and neither an interferer nor one
 * mistuned sender can cost a frame.
 */
namespace gr::gcd::radio {
namespace {

// In shares of the bandwidth: an offset that costs under 0.1 dB, and one that strong
// frames all survive.
constexpr double harmless_offset = 0.04;
constexpr double tolerable_offset = 0.1;
//! The radio's error is the median of so many frames' offsets. More outvote a mistuned
//! sender, and fewer follow a drift sooner.
constexpr std::size_t offsets_remembered = 9;
//! In seconds. A longer burst is received in pieces, of which this holds any whole frame.
constexpr double longest_burst = 4;
//! In segments: a replay starts this early, since a burst's start may be
//! too weak to detect.
constexpr stream_position burst_margin = 2;

void check(const fm_format& format)
{
    if (!(format.bandwidth > 0 && format.bandwidth <= format.sample_rate &&
          format.sample_rate <= 1000 * format.bandwidth)) {
        refuse("the bandwidth is {} Hz but must be from a thousandth of the sample rate, "
               "{}, to all of it",
               format.bandwidth,
               format.sample_rate);
    }
}

class fm_finder : public frame_finder<sample>
{
public:
    explicit fm_finder(const fm_format& format)
        : d_format(format),
          d_spectrum(burst_spotter::window_length_at(format.sample_rate)),
          d_segment_length(static_cast<stream_position>(
              burst_spotter::windows_per_segment * d_spectrum.size())),
          d_recent(format.sample_rate / format.baud)
    {
        if (std::abs(format.spike) < format.sample_rate / 2) {
            d_canceller.emplace(format.spike / format.sample_rate);
        }
        const double bin_width =
            format.sample_rate / static_cast<double>(d_spectrum.size());
        for (const fm_format::channel& each : format.channels) {
            d_nominal.emplace_back(format, each.center, 0);
            d_detectors.emplace_back(format, each);
            d_spotters.emplace_back(bin_width, each.center, each.range, format.bandwidth);
        }
    }

    void feed(const sample* in, std::size_t count, found_frames& out) override
    {
        d_samples.append(in, count, sanitised_sample);
        while (d_samples.end() >= d_done + d_segment_length) {
            take_segment(out);
        }
        d_samples.forget_before(d_needed_from);
    }

    void finish(found_frames& out) override
    {
        const samples silence(d_done + d_segment_length - d_samples.end());
        feed(silence.data(), silence.size(), out);
        for (std::size_t channel = 0; channel < d_spotters.size(); ++channel) {
            receive_off_tune(channel, d_spotters[channel].cut(), out);
        }
        finish_all(d_detectors, out);
        finish_all(d_corrected, out);
        finish_all(d_nominal, out);
    }

private:
    void take_segment(found_frames& out)
    {
        sample* const segment = &d_samples[d_done];
        if (d_canceller) {
            d_canceller->clean(segment, d_segment_length);
        }
        d_done += d_segment_length;
        feed_all(d_detectors, segment, out);
        feed_all(d_corrected, segment, out);
        feed_all(d_nominal, segment, out);
        const std::vector<float> powers =
            d_spectrum.of(segment, burst_spotter::windows_per_segment, d_spectrum.size());
        for (std::size_t channel = 0; channel < d_spotters.size(); ++channel) {
            burst_spotter& spotter = d_spotters[channel];
            receive_off_tune(channel, spotter.take(powers), out);
            if (static_cast<double>(d_done - spotter.earliest() * d_segment_length) >
                longest_burst * d_format.sample_rate) {
                receive_off_tune(channel, spotter.cut(), out);
            }
        }
        follow_offset(out);
        d_needed_from = d_done;
        for (const burst_spotter& each : d_spotters) {
            d_needed_from = std::min(d_needed_from, sample_before(each.earliest()));
        }
    }

    stream_position sample_before(stream_position segment) const
    {
        return (segment - std::min(segment, burst_margin)) * d_segment_length;
    }

    //! Receives a burst at its own frequency, unless a running chain is tuned near it.
    void receive_off_tune(std::size_t channel,
                          const std::optional<burst_spotter::burst>& burst,
                          found_frames& out)
    {
        const auto covers = [&](const std::vector<fm_chain>& chains) {
            return !chains.empty() &&
                   std::abs(burst->frequency - chains[channel].tuning()) <
                       tolerable_offset * d_format.bandwidth;
        };
        if (burst && !covers(d_nominal) && !covers(d_corrected)) {
            found_frames frames;
            replay(burst->frequency, sample_before(burst->first), frames).finish(frames);
            output(channel, frames, out);
        }
    }

    //! A new chain that has been fed the samples from \p first on.
    fm_chain replay(double tuning, stream_position first, found_frames& frames) const
    {
        fm_chain chain(d_format, tuning, first);
        chain.feed(d_samples.data(first), d_done - first, frames);
        return chain;
    }

    void follow_offset(found_frames& out)
    {
        if (d_offsets.empty()) {
            return;
        }
        const double offset = median<double>({ d_offsets.begin(), d_offsets.end() });
        const double step =
            offset -
            (d_corrected.empty() ? 0 : d_corrected[0].tuning() - d_nominal[0].tuning());
        if (!d_corrected.empty() &&
            std::abs(step) < tolerable_offset * d_format.bandwidth) {
            for (std::size_t channel = 0; channel < d_corrected.size(); ++channel) {
                d_corrected[channel].retune(d_format.channels[channel].center + offset);
            }
        } else if (std::abs(step) > harmless_offset * d_format.bandwidth) {
            finish_all(d_corrected, out);
            for (std::size_t channel = 0; channel < d_nominal.size(); ++channel) {
                found_frames frames;
                d_corrected.push_back(replay(
                    d_format.channels[channel].center + offset, d_needed_from, frames));
                output(channel, frames, out);
            }
        }
    }

    template <typename Chain>
    void feed_all(std::vector<Chain>& chains, const sample* segment, found_frames& out)
    {
        for (std::size_t channel = 0; channel < chains.size(); ++channel) {
            found_frames frames;
            chains[channel].feed(segment, d_segment_length, frames);
            output(channel, frames, out);
        }
    }

    template <typename Chain>
    void finish_all(std::vector<Chain>& chains, found_frames& out)
    {
        for (std::size_t channel = 0; channel < chains.size(); ++channel) {
            found_frames frames;
            chains[channel].finish(frames);
            output(channel, frames, out);
        }
        chains.clear();
    }

    void output(std::size_t channel, found_frames& frames, found_frames& out)
    {
        const fm_format::channel& own = d_format.channels[channel];
        for (found_frame& frame : frames) {
            const double offset = frame.frequency.value_or(own.center) - own.center;
            if (std::abs(offset) > own.range + tolerable_offset * d_format.bandwidth &&
                is_another_channels(channel, own.center + offset)) {
                continue;
            }
            if (d_recent.admit(frame)) {
                frame.channel = channel;
                frame.frequency = offset;
                d_offsets.push_back(offset);
                out.push_back(std::move(frame));
            }
        }
    }

    //! Whether another channel's range holds this \p frequency.
    bool is_another_channels(std::size_t channel, double frequency) const
    {
        const auto holds_it = [&](const fm_format::channel& other) {
            return &other != &d_format.channels[channel] &&
                   std::abs(frequency - other.center) <=
                       other.range + tolerable_offset * d_format.bandwidth;
        };
        return std::any_of(d_format.channels.begin(), d_format.channels.end(), holds_it);
    }

    const fm_format d_format;
    mean_spectrum d_spectrum;
    const stream_position d_segment_length;

    std::optional<spike_canceller> d_canceller;

    // For each channel.
    std::vector<burst_spotter> d_spotters;
    std::vector<detector_chain> d_detectors;
    std::vector<fm_chain> d_nominal;
    std::vector<fm_chain> d_corrected; //!< empty while the radio seems right

    stream_window<sample> d_samples;
    //! The first sample needed to replay the bursts that were under way
    //! before this segment.
    stream_position d_needed_from = 0;
    stream_position d_done = 0;
    recent_frames d_recent;
    boost::circular_buffer<double> d_offsets{ offsets_remembered };
};

} // namespace

frame_finder<sample>::uptr make_fm_finder(const fm_format& format)
{
    check(format);
    return std::make_unique<fm_finder>(format);
}

} // namespace gr::gcd::radio
