// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/checked_detector.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

// Lengths in this file are in symbols.

//! The half-widths of the local means that measure the eye, and that count the votes.
//! Longer ones are steadier, and shorter ones follow a burst's edges. Tuned by trial.
constexpr std::size_t certainty_half_width = 64;
constexpr std::size_t vote_half_width = 16;
//! A choice depends on the symbols this far to each side.
constexpr double choice_margin = certainty_half_width + vote_half_width;
//! Merging fewer symbols at a time costs work on the margins, and more add delay.
constexpr double least_merged = 64;

//! The certainty that overrules a detector's burst. In Gaussian noise, a wrong symbol has
//! it only at 2 sqrt(7) = 5.3 standard deviations or more.
constexpr double certainty_over_a_burst = 7;
//! The certainty that overrules its silence. The eye of noise has an SNR of 1.75.
constexpr double certainty_over_silence = 4;
//! The vote of an uncertain symbol that a detector's burst contradicts. Tuned by trial.
constexpr double doubtful_vote = -0.25;
//! Less than this is the rounding of a local mean.
constexpr double least_preference = 1e-6;
//! Symbols whose middles lie further apart do not agree, since a change from one source
//! to the other might then lose or repeat a symbol.
constexpr double timing_tolerance = 0.3;
//! About the detector's LLR of a strong symbol, so that a frame may have some of each.
constexpr float discriminator_scale = 16;

//! The eye's SNR around each symbol, less for one that lies inside the eye. It is half of
//! the LLR, and 0 if the symbol is not sound.
series certainties_of(const burst_discriminator::symbols& symbols)
{
    const auto moment = [&](auto term) {
        return local_mean(symbols.size(), certainty_half_width, [&](std::size_t at) {
            return symbols[at].is_sound ? term(symbols[at].soft) : 0;
        });
    };
    const series count = moment([](double) { return 1.0; });
    const series sum = moment([](double soft) { return std::abs(soft); });
    const series power = moment([](double soft) { return soft * soft; });
    series certainties(symbols.size());
    for (std::size_t at = 0; at < symbols.size(); ++at) {
        // A few sound symbols among many others may look alike by chance.
        if (symbols[at].is_sound && count[at] > 0.25) {
            const double level = sum[at] / count[at];
            const double variance = std::max(power[at] / count[at] - level * level, 1e-6);
            certainties[at] =
                level * std::min<double>(std::abs(symbols[at].soft), level) / variance;
        }
    }
    return certainties;
}

template <typename Symbols>
auto first_from(Symbols& symbols, double time)
{
    return std::partition_point(symbols.begin(),
                                symbols.end(),
                                [=](const fsk_symbol& each) { return each.time < time; });
}

} // namespace

checked_detector::checked_detector(const fsk_format& format, uptr detector)
    : d_symbol(format.sample_rate / format.baud),
      d_detector(std::move(detector)),
      d_discriminator(format)
{
}

void checked_detector::feed(const sample* in, std::size_t count, fsk_symbols& out)
{
    d_detector->feed(in, count, d_detected);
    d_discriminator.feed(in, count, d_discriminated);
    if (!d_detected.empty()) {
        const double end = std::min(d_detected.back().time, d_discriminator.settled()) -
                           choice_margin * d_symbol;
        if (end > d_merged + least_merged * d_symbol) {
            merge(end, out);
        }
    }
}

void checked_detector::finish(fsk_symbols& out)
{
    d_detector->finish(d_detected);
    d_discriminator.finish(d_discriminated);
    merge(HUGE_VAL, out);
}

series checked_detector::preferences() const
{
    const series certainties = certainties_of(d_discriminated);
    return local_mean(certainties.size(), vote_half_width, [&](std::size_t at) {
        const fsk_symbol& own = d_discriminated[at];
        const auto other = first_from(d_detected, own.time - d_symbol / 2);
        if (other == d_detected.end() || other->baud == 0) {
            return certainties[at] > certainty_over_silence ? 1.0 : 0.0;
        }
        if (own.soft * other->soft > 0 &&
            std::abs(own.time - other->time) < timing_tolerance * d_symbol) {
            return 0.0;
        }
        return certainties[at] > certainty_over_a_burst ? 1 : doubtful_vote;
    });
}

void checked_detector::merge(double end, fsk_symbols& out)
{
    const series preferred = preferences();
    const auto is_preferred = [&](auto symbol) {
        return preferred[symbol - d_discriminated.begin()] > least_preference;
    };
    fsk_symbols chosen;
    for (auto each = first_from(d_detected, d_merged);
         each != d_detected.end() && each->time < end;
         ++each) {
        const auto other = first_from(d_discriminated, each->time - d_symbol / 2);
        if (other == d_discriminated.end() || other->time > each->time + d_symbol ||
            !is_preferred(other)) {
            chosen.push_back(*each);
        }
    }
    const auto kept = static_cast<std::ptrdiff_t>(chosen.size());
    for (auto each = first_from(d_discriminated, d_merged);
         each != d_discriminated.end() && each->time < end;
         ++each) {
        if (is_preferred(each)) {
            chosen.emplace_back(*each).soft *= discriminator_scale;
        }
    }
    std::inplace_merge(
        chosen.begin(),
        chosen.begin() + kept,
        chosen.end(),
        [](const fsk_symbol& a, const fsk_symbol& b) { return a.time < b.time; });
    for (const fsk_symbol& each : chosen) {
        if (each.time >= d_last_output + timing_tolerance * d_symbol) {
            d_last_output = out.emplace_back(each).time;
        }
    }

    d_merged = end;
    const double needed = end - choice_margin * d_symbol;
    d_detected.erase(d_detected.begin(), first_from(d_detected, needed));
    d_discriminated.erase(d_discriminated.begin(), first_from(d_discriminated, needed));
}

} // namespace gr::gcd::radio
