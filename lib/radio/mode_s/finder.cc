// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/mode_s/finder.h"

#include "core/support/errors.h"
#include "radio/deframers/work_budget.h"
#include "radio/dsp/spectrum.h"
#include "radio/mode_s/decoder.h"
#include "radio/mode_s/detector.h"
#include "radio/mode_s/pulses.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfloat>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t samples_per_pass = mode_s_detector::samples_per_pass;
//! A larger sample is taken for garbage. Sums of the squares of smaller ones fit a float.
constexpr float largest_part = 1e12F;
//! The time constant, in chips, over which a carrier's phase is averaged.
constexpr double carrier_memory = 30;
//! A carrier counts as coherent if its quadrature power is below the sum of these
//! multiples of the quietest probe's power and of its own. Higher ones skip more fits of
//! the envelope, and the frames that only those find. Tuned by trial.
constexpr float quadrature_noise_factor = 1.3F;
constexpr float quadrature_signal_factor = 0.03F;
//! The FFT takes the first half of a long frame, and is padded to at least 1.28 times
//! that. This is the longest frame, in samples, for the smaller size.
constexpr std::size_t longest_frame_for_small_fft = 400;
constexpr std::size_t small_carrier_fft = 256;
constexpr std::size_t large_carrier_fft = 512;

// Rough costs, in the steps of work_budget.
constexpr std::size_t steps_to_project = 1500;
constexpr std::size_t steps_to_fit = 1500;
constexpr std::size_t steps_to_decode = 5000;
//! Pulses that are no frames can make a candidate every few samples. This many samples
//! count as one item of the budget, which leaves them about a fifth of a core.
constexpr std::size_t samples_per_item = 20;
//! A frame that is found counts as so many more, since dense traffic needs more time.
constexpr std::size_t items_per_frame = 128;

void replace_garbage(sample* values, std::size_t count, sample silence)
{
    // One dot product is much faster than testing each sample, and nearly always enough.
    const auto* const parts = reinterpret_cast<const float*>(values);
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, parts, parts, 2 * count);
    if (!(energy < largest_part * largest_part / 2)) {
        const auto is_garbage = [](sample value) {
            return !(std::abs(value.real()) + std::abs(value.imag()) < largest_part);
        };
        std::replace_if(values, values + count, is_garbage, silence);
    }
}

double chip_length_at(double sample_rate)
{
    if (!(sample_rate >= 2e6 && sample_rate <= 4e6)) {
        refuse("the sample rate is {} but Mode S needs 2e6 to 4e6; 2.4e6 is usual",
               sample_rate);
    }
    return sample_rate / chip_rate;
}

class mode_s_finder : public frame_finder<sample>
{
public:
    mode_s_finder(double sample_rate, const repair_options& options)
        : d_samples_per_chip(chip_length_at(sample_rate)),
          d_detector(d_samples_per_chip),
          d_fit(d_samples_per_chip),
          d_decoder(options),
          d_frame(d_fit.samples_for(long_frame_bits)),
          d_spectrum(d_frame.size() <= longest_frame_for_small_fft ? small_carrier_fft
                                                                   : large_carrier_fft),
          d_earlier_carrier(d_frame.size()),
          d_later_carrier(d_frame.size()),
          d_envelope(d_frame.size()),
          d_in_phase(d_frame.size()),
          d_quadrature(d_frame.size())
    {
    }

    void feed(const sample* in, std::size_t count, found_frames& out) override
    {
        for (const sample* const end = in + count; in < end;) {
            const std::size_t held = d_samples.size();
            const std::size_t free_space = samples_per_pass + d_frame.size() - held;
            const std::size_t taken = std::min<std::size_t>(free_space, end - in);
            d_samples.insert(d_samples.end(), in, in + taken);
            replace_garbage(&d_samples[held], taken, d_detector.offset());
            in += taken;
            if (taken == free_space) {
                d_detector.measure_silence(d_samples);
                pass(out);
            }
        }
    }

    void finish(found_frames& out) override
    {
        d_detector.measure_silence(d_samples);
        while (!d_samples.empty()) {
            const std::size_t left =
                d_samples.size() - std::min(d_samples.size(), samples_per_pass);
            d_samples.resize(samples_per_pass + d_frame.size(), d_detector.offset());
            pass(out);
            d_samples.resize(left);
        }
    }

private:
    void pass(found_frames& out)
    {
        d_decoder.set_time(static_cast<double>(d_passed) /
                           (d_samples_per_chip * chip_rate));
        d_budget.add_items(samples_per_pass / samples_per_item);
        for (const mode_s_detector::candidate& each : d_detector.find(d_samples)) {
            using priority = work_budget::priority;
            if (d_passed + each.at < d_taken_up_to ||
                !d_budget.allows(each.is_sure ? priority::likely : priority::unlikely)) {
                continue;
            }
            if (std::optional<found_frame> frame = receive(each)) {
                const double start =
                    static_cast<double>(d_passed + each.at) + each.start_offset;
                frame->start = std::max(start + d_fit.delay(), 0.);
                frame->level = 10 * std::log10(each.power * std::pow(d_fit.height(), 2));
                d_taken_up_to =
                    d_passed + each.at + d_fit.samples_for(8 * frame->bytes.size() - 2);
                out.push_back(std::move(*frame));
                d_budget.add_items(items_per_frame);
            }
        }
        d_samples.erase(d_samples.begin(), d_samples.begin() + samples_per_pass);
        d_passed += samples_per_pass;
    }

    std::optional<found_frame> receive(const mode_s_detector::candidate& start)
    {
        d_budget.spend(steps_to_project);
        const float gain = 1 / std::sqrt(start.power);
        for (std::size_t at = 0; at < d_frame.size(); ++at) {
            d_frame[at] = (d_samples[start.at + at] - d_detector.offset()) * gain;
        }
        volk_32fc_magnitude_32f(d_envelope.data(), d_frame.data(), d_frame.size());
        const float quadrature_power = project_on_carrier();
        const mode_s_decoder::possible_lengths in_phase =
            begin_fit(d_in_phase, start.start_offset);
        if (std::optional<found_frame> frame = finish_fit(in_phase)) {
            return frame;
        }
        // Most transponders keep their phase from pulse to pulse, but none has to, and
        // another's pulses disturb it. So the envelope is tried next.
        const bool is_coherent =
            quadrature_power <
            quadrature_noise_factor * d_detector.quietest_power() / start.power +
                quadrature_signal_factor;
        if (is_coherent && !in_phase.may_be_short && !in_phase.may_be_long) {
            return std::nullopt;
        }
        return finish_fit(begin_fit(d_envelope, start.start_offset));
    }

    /*!
     * Half of the noise is at right angles to the carrier, and is left out of d_in_phase.
     * Returns that part's power over a short frame.
     */
    float project_on_carrier()
    {
        const std::size_t size = d_frame.size();
        const std::size_t head = size / 2;
        const std::vector<float>& powers =
            d_spectrum.of(d_frame.data(), d_envelope.data(), head);
        const double frequency = d_spectrum.frequency_at(
            std::max_element(powers.begin(), powers.end()) - powers.begin());
        mix(d_frame.data(), d_frame.data(), size, -frequency);
        const auto decay =
            static_cast<float>(1 - 1 / (carrier_memory * d_samples_per_chip));
        // The two recursions are independent, so one loop lets the CPU overlap them.
        sample earlier = 0;
        sample later = 0;
        for (std::size_t at = 0, back = size - 1; at < size; ++at, --back) {
            d_earlier_carrier[at] = earlier;
            d_later_carrier[back] = later;
            earlier = earlier * decay + d_frame[at] * d_envelope[at];
            later = later * decay + d_frame[back] * d_envelope[back];
        }
        for (std::size_t at = 0; at < size; ++at) {
            const sample carrier = d_earlier_carrier[at] + d_later_carrier[at];
            const sample turned = times(d_frame[at], std::conj(carrier)) *
                                  (1 / std::sqrt(power_of(carrier) + FLT_MIN));
            d_in_phase[at] = turned.real();
            d_quadrature[at] = turned.imag();
        }
        float quadrature_power = 0;
        volk_32f_x2_dot_prod_32f(
            &quadrature_power, d_quadrature.data(), d_quadrature.data(), head);
        return quadrature_power / static_cast<float>(head);
    }

    mode_s_decoder::possible_lengths begin_fit(const std::vector<float>& envelope,
                                               double start_offset)
    {
        d_budget.spend(steps_to_fit);
        if (!d_fit.start(envelope.data(), start_offset)) {
            return {};
        }
        const bit_chain& head = d_fit.refine(short_frame_bits);
        return d_fit.height() > 0 ? d_decoder.possible_lengths_of(head)
                                  : mode_s_decoder::possible_lengths();
    }

    std::optional<found_frame> finish_fit(mode_s_decoder::possible_lengths lengths)
    {
        if (lengths.may_be_short) {
            if (std::optional<found_frame> frame = decode(short_frame_bits)) {
                return frame;
            }
        }
        return lengths.may_be_long ? decode(long_frame_bits) : std::nullopt;
    }

    std::optional<found_frame> decode(std::size_t bits)
    {
        d_budget.spend(steps_to_decode);
        return d_decoder.decode(d_fit.refine(bits));
    }

    const double d_samples_per_chip;
    mode_s_detector d_detector;
    pulse_fit d_fit;
    mode_s_decoder d_decoder;
    work_budget d_budget;

    samples d_samples;
    std::uint64_t d_passed = 0;
    std::uint64_t d_taken_up_to = 0;

    samples d_frame; //!< a candidate's, with a power of 1
    spectrum d_spectrum;
    samples d_earlier_carrier;
    samples d_later_carrier;
    std::vector<float> d_envelope;
    std::vector<float> d_in_phase;
    std::vector<float> d_quadrature;
};

} // namespace

frame_finder<sample>::uptr make_mode_s_finder(double sample_rate,
                                              const repair_options& options)
{
    return std::make_unique<mode_s_finder>(sample_rate, options);
}

} // namespace gr::gcd::radio
