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

//! A discriminator has no vote below this SNR of its eye. That of noise is 1.75.
constexpr double least_eye = 4;
//! The vote of a symbol that the detector takes for no burst. It is small, so that it
//! carries little weight into a burst nearby.
constexpr double unopposed_vote = 0.02;
//! A detector is credited with no more certainty than this, since it may be sure of a
//! wrong model. In Gaussian noise, a discriminator errs with it only at 2 sqrt(12) = 6.9
//! standard deviations.
constexpr double most_detector_certainty = 12;
//! The limit for a symbol that may be a click, which can look clear. Tuned by trial.
constexpr double most_click_certainty = 5;
//! Less than this is the rounding of a local mean.
constexpr double least_preference = 1e-6;
//! Symbols whose middles lie further apart do not agree, since a change from one source
//! to the other might then lose or repeat a symbol.
constexpr double timing_tolerance = 0.3;
//! About the detector's LLR of a clear symbol, so that a frame may have some of each.
constexpr float discriminator_scale = 8;

//! A weak discriminator makes clicks that its eye does not show, so there an agreement
//! counts for the detector. At an Es/N0 of 10 dB a quarter of the symbols must differ to
//! overrule that, and from 16 dB one is enough. Tuned by trial.
double agreement_vote(const discriminated_symbol& symbol)
{
    constexpr double free_of_clicks = 40;
    constexpr double at_no_signal = -0.64;
    // A pulse of noise is worse than the burst's best segment shows.
    const double es_n0 = symbol.es_n0 / (symbol.may_be_a_click ? 3 : 1);
    return at_no_signal * std::pow(std::max(1 - es_n0 / free_of_clicks, 0.0), 2);
}

//! Half of each symbol's LLR, and at most the SNR of the eye around it. The eye is that
//! of the symbols for which \p counts is true. Below \p least_snr, all have 0.
template <typename Symbols, typename Predicate>
series certainties_of(const Symbols& symbols, Predicate counts, double least_snr)
{
    const auto moment = [&](auto term) {
        return local_mean(symbols.size(), certainty_half_width, [&](std::size_t at) {
            return counts(symbols[at]) ? term(symbols[at].soft) : 0;
        });
    };
    const series share = moment([](double) { return 1.0; });
    const series sum = moment([](double soft) { return std::abs(soft); });
    const series power = moment([](double soft) { return soft * soft; });
    series certainties(symbols.size());
    for (std::size_t at = 0; at < symbols.size(); ++at) {
        // A few symbols may look alike by chance.
        if (share[at] > 0.25) {
            const double level = sum[at] / share[at];
            const double variance = std::max(power[at] / share[at] - level * level, 1e-6);
            const double size = std::min<double>(std::abs(symbols[at].soft), level);
            certainties[at] =
                level * level > least_snr * variance ? level * size / variance : 0;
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
    const auto is_in_a_burst = [](const fsk_symbol& each) { return each.baud != 0; };
    const series rivals = certainties_of(d_detected, is_in_a_burst, 0);
    const series certainties = certainties_of(
        d_discriminated,
        [](const discriminated_symbol& each) { return each.is_wanted && each.is_steady; },
        least_eye);
    // Each symbol on which the two differ is a vote for the more certain one.
    return local_mean(certainties.size(), vote_half_width, [&](std::size_t at) {
        const discriminated_symbol& own = d_discriminated[at];
        const double certainty =
            std::min(own.is_wanted ? certainties[at] : 0,
                     own.may_be_a_click ? most_click_certainty : HUGE_VAL);
        const auto other = first_from(d_detected, own.time - d_symbol / 2);
        if (other == d_detected.end() || !is_in_a_burst(*other)) {
            return certainty > 0 ? unopposed_vote : 0;
        }
        if (own.soft * other->soft > 0 &&
            std::abs(own.time - other->time) < timing_tolerance * d_symbol) {
            return agreement_vote(own);
        }
        const double rival =
            std::min(rivals[other - d_detected.begin()], most_detector_certainty);
        return certainty > rival ? 1.0 : -1.0;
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
