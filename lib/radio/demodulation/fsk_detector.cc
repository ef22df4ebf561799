// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fsk_detector.h"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

namespace gr::gcd::radio {
namespace {

// Lengths in this file are in symbols.

//! Acquiring from more symbols than this gains no frames.
constexpr std::size_t acquired_symbols = 128;
//! A shorter stretch that fits the model is not taken for a burst. Less lets noise pass,
//! and more loses short frames. Tuned by trial.
constexpr std::size_t shortest_burst = 48;
//! One fit reaches this far ahead, which holds a whole AIS slot, and this far back.
constexpr double fit_ahead = 320;
constexpr double fit_behind = 96;
//! The trellis needs this many symbols to each side of those that it decides.
constexpr std::size_t trellis_margin = 16;
//! Output goes on this far past a burst's estimated end, which is uncertain. A burst that
//! follows at once loses only some of its preamble.
constexpr std::size_t overrun = 10;
//! For so long after a burst, the channel counts as in use: eight AIS slots.
constexpr double traffic_memory = 2048;
//! A transmitter's power ramps over this many symbols, which give no support but still
//! belong to the burst.
constexpr std::size_t ramp = 3;

//! In cycles per symbol: the spectrum's standard deviation for FSK at an index of 0.75.
//! Below it the spectrum has one lobe, whose skewness is only noise.
constexpr double least_skewed_deviation = 0.33;

//! Samples are divided by the amplitude, so its inverse must fit a float.
constexpr double least_amplitude = 1e-25;
//! In nats: the fall in support that ends a burst. From 9 to 20, as many frames arrive.
constexpr float ending_fall = 14;
//! The least Es/N0 of a burst, about 3 dB. Up to 2.3, this costs no frame of made AIS
//! and AX.25 signals.
constexpr double least_es_n0 = 1.9;
//! About 15 dB. Above it, a measured Es/N0 shows the transmitter's departures from the
//! model more than the noise.
constexpr double strong_es_n0 = 30;

//! One round of fitting. As the fit improves, the carrier's phase is assumed to walk less
//! and to hold for longer. The values were tuned by trial.
struct round {
    double walk; //!< in radians a symbol
    std::size_t coherent_symbols;
};
constexpr std::array<round, 2> rounds{ { { 0.2, 12 }, { 0.12, 24 } } };
//! In radians per symbol: the phase walk of a steady transmitter. Less averages more
//! noise away, and more forgives an error of frequency. Tuned by trial.
constexpr double narrowest_walk = 0.05;
// The spectrum's standard deviation is about 0.45 of the index, and less where the bits
// alternate. So the index is sought between these multiples of it, around 1 / 0.45. A
// wider range costs time. These and the limits below were tuned by trial.
constexpr double least_index_per_deviation = 1.7;
constexpr double most_index_per_deviation = 3.1;
//! MSK and GMSK have this index. A range that starts near it is extended down to it.
constexpr double msk_index = 0.5;
constexpr double near_msk_index = 0.62;
//! Every range starts at or below the first of these, and ends at or above the second.
constexpr double highest_range_start = 4.5;
constexpr double lowest_range_end = 0.74;
//! In cycles per symbol: the frequency range to each side. It grows with the index, since
//! the center of a wider spectrum is less certain.
constexpr double base_frequency_range = 0.06;
constexpr double frequency_range_per_index = 0.16;

//! Returns the length of the prefix with the largest sum. The search ends once the sum
//! has fallen ending_fall below its peak.
template <typename Values>
std::size_t length_of_rise(Values first, Values end)
{
    float sum = 0;
    float highest = 0;
    std::size_t length = 0;
    for (Values at = first; at != end && sum > highest - ending_fall; ++at) {
        sum += *at;
        if (sum > highest) {
            highest = sum;
            length = at - first + 1;
        }
    }
    return length;
}

//! The longest burst that has a symbol among \p starts.
symbol_span extent_in(const std::vector<float>& support, symbol_span starts)
{
    symbol_span best;
    for (std::size_t at = starts.first;
         at < std::min(starts.end, support.size()) && best.size() < shortest_burst;
         at += trellis_margin) {
        const auto middle = support.begin() + static_cast<std::ptrdiff_t>(at);
        const std::size_t end = at + length_of_rise(middle, support.end());
        const auto last = std::make_reverse_iterator(support.begin() +
                                                     static_cast<std::ptrdiff_t>(end));
        const symbol_span found{ end - length_of_rise(last, support.rend()), end };
        best = end > at && found.size() > best.size() ? found : best;
    }
    return best;
}

fsk_search_range search_range_for(band_watch::spread seen)
{
    // Where one tone is the commoner, as in HDLC's flags, the mean lies nearer to it and
    // the deviation shrinks. For two lines, the skewness tells by how much.
    if (seen.deviation > least_skewed_deviation) {
        seen.center += seen.deviation * seen.skewness / 2;
        seen.deviation *= std::hypot(seen.skewness / 2, 1);
    }
    const double lowest = std::clamp(
        seen.deviation * least_index_per_deviation, msk_index, highest_range_start);
    const double highest = std::clamp(
        seen.deviation * most_index_per_deviation, lowest_range_end, most_index);
    return { seen.center,
             base_frequency_range + frequency_range_per_index * highest,
             lowest < near_msk_index ? msk_index : lowest,
             highest };
}

} // namespace

fsk_detector::fsk_detector(double sample_rate,
                           double baud,
                           double max_offset,
                           hints given_hints)
    : d_baud(baud),
      d_store(sample_rate / baud),
      d_watch(sample_rate / baud, max_offset / baud),
      d_hints(std::move(given_hints)),
      d_budget(baud)
{
}

void fsk_detector::feed(const sample* in, std::size_t count, fsk_symbols& out)
{
    d_store.append(in, count);
    while (d_searched + fit_ahead * (1 + 2 * most_clock_error) < d_store.end()) {
        step(out);
        d_store.forget_before(d_last_output - 2 * fit_behind);
    }
}

void fsk_detector::finish(fsk_symbols& out)
{
    d_stream_end = d_store.end() + sample_store::read_ahead;
    while (d_searched < d_stream_end) {
        step(out);
    }
    output_silence(d_stream_end, out);
}

void fsk_detector::step(fsk_symbols& out)
{
    if (std::exchange(d_is_following, false)) {
        const auto rest = fit(d_fit.signal(),
                              d_searched - fit_behind,
                              d_searched - trellis_margin,
                              d_searched,
                              1);
        // After a very short gap the next burst partly fits this signal, though it has
        // its own timing. So the Es/N0 must not have halved.
        if (rest && d_fit.es_n0(*rest) > std::min(d_best_es_n0, strong_es_n0) / 2) {
            output(*rest, out);
        }
        return;
    }
    const bool uses_spectrum = d_hints.search_ranges.empty();
    const bool is_busy = !uses_spectrum || d_watch.is_busy(d_store, d_searched);
    std::optional<symbol_span> burst =
        is_busy ? find_burst(acquired_symbols) : std::nullopt;
    const double symbols_to_burst =
        burst ? d_fit.signal().time_of(static_cast<double>(burst->first)) - d_searched
              : 0;
    if (symbols_to_burst > shortest_burst) {
        // That later burst will be found again, and there may be one before it.
        const double later_es_n0 = d_fit.es_n0(*burst);
        burst = find_burst(static_cast<std::size_t>(symbols_to_burst));
        const auto symbols_to = [&](std::size_t symbol) {
            return d_fit.signal().time_of(static_cast<double>(symbol)) - d_searched;
        };
        // A burst that runs far into the later one, at half its Es/N0, is only a poor fit
        // of that later burst.
        if (!burst || symbols_to(burst->first) > band_watch::segment ||
            (symbols_to(burst->end) > symbols_to_burst + shortest_burst &&
             d_fit.es_n0(*burst) < later_es_n0 / 2)) {
            d_searched += symbols_to_burst;
            return;
        }
    }
    if (burst) {
        d_best_es_n0 = 0;
        return output(*burst, out);
    }
    // In heavy traffic, missed bursts would become the background and hide the rest.
    if (uses_spectrum &&
        (d_watch.was_quiet() || d_searched > d_latest_burst + traffic_memory)) {
        d_watch.learn();
    }
    d_searched += is_busy ? 2 * band_watch::segment : band_watch::segment;
    output_silence(d_searched - fit_behind, out);
}

std::vector<fsk_search_range> fsk_detector::search_ranges_in(std::size_t symbols)
{
    std::vector<fsk_search_range> search_ranges = d_hints.search_ranges;
    if (search_ranges.empty()) {
        const auto segments = symbols / static_cast<std::size_t>(band_watch::segment);
        for (const band_watch::spread& seen :
             d_watch.spreads_in(d_store, d_searched, segments)) {
            search_ranges.push_back(search_range_for(seen));
        }
    }
    return search_ranges;
}

std::optional<symbol_span> fsk_detector::find_burst(std::size_t symbols)
{
    std::optional<symbol_span> best;
    double highest = 0;
    const auto acquire_from = [&](double time) {
        for (const fsk_search_range& range : search_ranges_in(symbols)) {
            if (d_hints.search_ranges.empty() && !d_budget.allows(range)) {
                continue;
            }
            const acquisition search = acquire(d_store, range, time, symbols);
            d_budget.spend(search);
            const fsk_signal& found = search.signal;
            const double latest = time + static_cast<double>(symbols);
            const auto burst =
                found.amplitude > least_amplitude
                    ? fit(found, d_last_output - trellis_margin, time, latest, 0)
                    : std::nullopt;
            // A stretch's information grows with its length and the log of its SNR.
            const double information =
                burst ? static_cast<double>(burst->size()) * std::log(d_fit.es_n0(*burst))
                      : 0;
            if (information > highest) {
                highest = information;
                best = burst;
                std::swap(d_fit, d_rival);
            }
        }
    };
    acquire_from(d_searched);
    // Audio is as loud without a signal as with one. A guess made on noise may partly fit
    // the burst that follows and use it up, so a weak fit is tried again later on.
    if (best && !d_hints.search_ranges.empty() && symbols == acquired_symbols &&
        d_rival.es_n0(*best) < 2 * least_es_n0) {
        acquire_from(d_searched + acquired_symbols);
    }
    std::swap(d_fit, d_rival);
    return best;
}

std::optional<symbol_span> fsk_detector::fit(fsk_signal signal,
                                             double time,
                                             double earliest,
                                             double latest,
                                             std::size_t first_round)
{
    signal = signal.counted_from(time);
    const auto symbol_at = [&](double when) {
        return static_cast<std::size_t>(
            std::max((when - signal.start) / signal.period, 0.0));
    };
    const symbol_span starts{ symbol_at(earliest), symbol_at(latest) };
    const std::size_t most = symbol_at(d_searched + fit_ahead);
    symbol_span burst{ 0, starts.end + shortest_burst };
    for (std::size_t index = first_round; index < rounds.size(); ++index) {
        // In the first round the clock is too rough to hold over a long stretch.
        d_fit.load(d_store,
                   signal,
                   index == 0 ? std::min(most, burst.end + 4 * trellis_margin) : most);
        d_fit.detect(rounds.at(index).walk);
        burst = extent_in(d_fit.support(), starts);
        if (burst.size() < shortest_burst) {
            return std::nullopt;
        }
        signal = d_fit.improved(burst, rounds.at(index).coherent_symbols);
    }
    d_fit.load(d_store, signal, std::min(most, burst.end + 2 * trellis_margin));
    // A transmitter whose phase is unsteady is better served by the wide walk.
    const auto support = [&] {
        return std::accumulate(
            &d_fit.support()[burst.first], d_fit.support().data() + burst.end, 0.0);
    };
    d_fit.detect(rounds[0].walk, phase_paths::wanted::likelihood_alone);
    const double unsteady = support();
    d_fit.detect(narrowest_walk);
    const double walk = unsteady > support() ? rounds[0].walk : narrowest_walk;
    if (walk != narrowest_walk) {
        d_fit.detect(walk);
    }
    if (d_fit.learn_waveforms(burst)) {
        d_fit.detect(walk);
    }
    burst = extent_in(d_fit.support(), starts);
    if (burst.size() < shortest_burst || !(d_fit.es_n0(burst) >= least_es_n0)) {
        return std::nullopt;
    }
    return burst;
}

void fsk_detector::output(symbol_span burst, fsk_symbols& out)
{
    const fsk_signal& signal = d_fit.signal();
    const std::size_t last_good = d_fit.llrs().size() - trellis_margin;
    d_is_following = burst.end + overrun > last_good;
    d_best_es_n0 = std::max(d_best_es_n0, d_fit.es_n0(burst));
    std::vector<float> llrs = d_fit.llrs();
    if (d_hints.refine) {
        d_hints.refine(d_fit, burst, llrs);
    }
    for (std::size_t symbol = 0; symbol < std::min(burst.end + overrun, last_good);
         ++symbol) {
        const double time = signal.time_of(static_cast<double>(symbol) + 0.5);
        if (time > d_last_output + 0.5 && time < d_stream_end) {
            fsk_symbol& added = out.emplace_back(
                fsk_symbol{ llrs[symbol], 0, time * d_store.samples_per_symbol() });
            if (symbol + ramp >= burst.first && symbol < burst.end + ramp) {
                d_budget.reward_symbol();
                added.baud = static_cast<float>(d_baud / signal.period);
                added.frequency = static_cast<float>(
                    d_baud * (signal.frequency + signal.drift * (time - signal.start)));
                added.index = static_cast<float>(signal.index);
                added.smoothing = static_cast<float>(signal.smoothing);
            }
            d_last_output = time;
            d_budget.add_symbol();
        }
    }
    d_latest_burst = d_searched = std::max(d_last_output, d_searched + trellis_margin);
}

void fsk_detector::output_silence(double time, fsk_symbols& out)
{
    while (d_last_output + 1 < std::min(time, d_stream_end)) {
        d_last_output += 1;
        d_budget.add_symbol();
        out.push_back({ 0, 0, d_last_output * d_store.samples_per_symbol() });
    }
}

} // namespace gr::gcd::radio
