// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/fsk_detector.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd::radio {
namespace {

// In symbols. Acquiring from more of them gains no frames.
constexpr std::size_t acquired_symbols = 128;
constexpr std::size_t shortest_burst = 48;
//! One fit reaches this far ahead, which holds a whole AIS slot, and this far back.
constexpr double fit_ahead = 320;
constexpr double fit_behind = 96;
//! The trellis needs so many symbols to each side of those that it is to decide well.
constexpr std::size_t margin = 16;
//! A burst's end is uncertain, and the next one can spare some of its preamble.
constexpr std::size_t overrun = 10;
//! For so long after a burst, the channel counts as in use: eight AIS slots.
constexpr double traffic_memory = 2048;
//! A transmitter's power rises and falls over a few symbols, which give no support.
constexpr std::size_t ramp = 3;

//! FSK's at an index of 0.75. Below it there is one lobe, whose skewness is noise.
constexpr double least_skewed_deviation = 0.33;

//! Its inverse is still a float.
constexpr double least_amplitude = 1e-25;
//! In nats: the fall in support that ends a burst. From 9 to 20, as many frames arrive.
constexpr float ending_fall = 14;
//! About 3 dB. Up to 2.3, this costs no frame of made AIS and AX.25 signals.
constexpr double least_clarity = 1.9;
//! About 15 dB. Above it, clarity tells more of the transmitter than of the noise.
constexpr double strong_clarity = 30;

//! The walk narrows, and the phase is trusted for longer, as the fit improves.
struct round {
    double walk; //!< in radians a symbol
    std::size_t coherent_symbols;
};
constexpr std::array<round, 2> rounds{ { { 0.2, 12 }, { 0.12, 24 } } };
constexpr double narrowest_walk = 0.05;

//! How many of these values are best taken, before their sum falls too far.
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
         at += margin) {
        const auto middle = support.begin() + static_cast<std::ptrdiff_t>(at);
        const std::size_t end = at + length_of_rise(middle, support.end());
        const auto last = std::make_reverse_iterator(support.begin() +
                                                     static_cast<std::ptrdiff_t>(end));
        const symbol_span found{ end - length_of_rise(last, support.rend()), end };
        best = end > at && found.size() > best.size() ? found : best;
    }
    return best;
}

fsk_prospect prospect_for(band_watch::spread seen)
{
    // Where one tone is the commoner, as in HDLC's flags, the mean lies nearer to it and
    // the deviation shrinks. For two lines, the skewness tells by how much.
    if (seen.deviation > least_skewed_deviation) {
        seen.center += seen.deviation * seen.skewness / 2;
        seen.deviation *= std::hypot(seen.skewness / 2, 1);
    }
    // The deviation is about 0.45 of the index, and less where the bits alternate.
    const double lowest = std::clamp(seen.deviation * 1.7, 0.5, 4.5);
    const double highest = std::clamp(seen.deviation * 3.1, 0.74, most_index);
    return { seen.center, 0.06 + 0.16 * highest, lowest < 0.62 ? 0.5 : lowest, highest };
}

} // namespace

fsk_detector::fsk_detector(double sample_rate, double baud, double max_offset, hints told)
    : d_baud(baud),
      d_store(sample_rate / baud),
      d_watch(sample_rate / baud, max_offset / baud),
      d_hints(std::move(told))
{
}

void fsk_detector::feed(const sample* in, std::size_t count, fsk_symbols& out)
{
    d_store.append(in, count);
    while (d_searched + fit_ahead * (1 + 2 * most_clock_error) < d_store.end()) {
        step(out);
        d_store.forget_before(d_given - 2 * fit_behind);
    }
}

void fsk_detector::finish(fsk_symbols& out)
{
    d_stream_end = d_store.end() + sample_store::read_ahead;
    while (d_searched < d_stream_end) {
        step(out);
    }
    give_out_silence(d_stream_end, out);
}

void fsk_detector::step(fsk_symbols& out)
{
    if (std::exchange(d_is_following, false)) {
        const auto rest = fit(
            d_fit.signal(), d_searched - fit_behind, d_searched - margin, d_searched, 1);
        // After a very short gap, the next burst half fits, but has its own timing.
        if (rest && d_fit.clarity(*rest) > std::min(d_clarity, strong_clarity) / 2) {
            give_out(*rest, out);
        }
        return;
    }
    const bool watches = d_hints.prospects.empty();
    const bool is_busy = !watches || d_watch.is_busy(d_store, d_searched);
    std::optional<symbol_span> burst =
        is_busy ? find_burst(acquired_symbols) : std::nullopt;
    const double lead =
        burst ? d_fit.signal().time_of(static_cast<double>(burst->first)) - d_searched
              : 0;
    if (lead > shortest_burst) {
        // That later burst will be found again, and there may be one before it.
        const double later_clarity = d_fit.clarity(*burst);
        burst = find_burst(static_cast<std::size_t>(lead));
        const auto symbols_to = [&](std::size_t symbol) {
            return d_fit.signal().time_of(static_cast<double>(symbol)) - d_searched;
        };
        // What reaches far into the later burst, but is less clear, is a poor fit of it.
        if (!burst || symbols_to(burst->first) > band_watch::glance ||
            (symbols_to(burst->end) > lead + shortest_burst &&
             d_fit.clarity(*burst) < later_clarity / 2)) {
            d_searched += lead;
            return;
        }
    }
    if (burst) {
        d_clarity = 0;
        return give_out(*burst, out);
    }
    // In heavy traffic, missed bursts would become the background and hide the rest.
    if (watches &&
        (d_watch.was_quiet() || d_searched > d_latest_burst + traffic_memory)) {
        d_watch.learn();
    }
    d_searched += is_busy ? 2 * band_watch::glance : band_watch::glance;
    give_out_silence(d_searched - fit_behind, out);
}

std::vector<fsk_prospect> fsk_detector::prospects_in(std::size_t symbols)
{
    std::vector<fsk_prospect> prospects = d_hints.prospects;
    if (prospects.empty()) {
        const auto glances = symbols / static_cast<std::size_t>(band_watch::glance);
        for (const band_watch::spread& seen :
             d_watch.spreads_in(d_store, d_searched, glances)) {
            prospects.push_back(prospect_for(seen));
        }
    }
    return prospects;
}

std::optional<symbol_span> fsk_detector::find_burst(std::size_t symbols)
{
    std::optional<symbol_span> best;
    double highest = 0;
    const auto acquire_from = [&](double time) {
        for (const fsk_prospect& prospect : prospects_in(symbols)) {
            const fsk_signal found = acquire(d_store, prospect, time, symbols);
            const double latest = time + static_cast<double>(symbols);
            const auto burst = found.amplitude > least_amplitude
                                   ? fit(found, d_given - margin, time, latest, 0)
                                   : std::nullopt;
            // A stretch's information grows with its length and the log of its SNR.
            const double worth = burst ? static_cast<double>(burst->size()) *
                                             std::log(d_fit.clarity(*burst))
                                       : 0;
            if (worth > highest) {
                highest = worth;
                best = burst;
                std::swap(d_fit, d_rival);
            }
        }
    };
    acquire_from(d_searched);
    // Audio is as loud without a signal. A guess made on its noise may half fit the burst
    // that follows, and would swallow that.
    if (best && !d_hints.prospects.empty() && symbols == acquired_symbols &&
        d_rival.clarity(*best) < 2 * least_clarity) {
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
        // A new signal's clock is too rough to reach far at first.
        d_fit.load(
            d_store, signal, index == 0 ? std::min(most, burst.end + 4 * margin) : most);
        d_fit.detect(rounds.at(index).walk);
        burst = extent_in(d_fit.support(), starts);
        if (burst.size() < shortest_burst) {
            return std::nullopt;
        }
        signal = d_fit.improved(burst, rounds.at(index).coherent_symbols);
    }
    d_fit.load(d_store, signal, std::min(most, burst.end + 2 * margin));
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
    if (burst.size() < shortest_burst || !(d_fit.clarity(burst) >= least_clarity)) {
        return std::nullopt;
    }
    return burst;
}

void fsk_detector::give_out(symbol_span burst, fsk_symbols& out)
{
    const fsk_signal& signal = d_fit.signal();
    const std::size_t last_good = d_fit.llrs().size() - margin;
    d_is_following = burst.end + overrun > last_good;
    d_clarity = std::max(d_clarity, d_fit.clarity(burst));
    std::vector<float> llrs = d_fit.llrs();
    if (d_hints.refine) {
        d_hints.refine(d_fit, burst, llrs);
    }
    for (std::size_t symbol = 0; symbol < std::min(burst.end + overrun, last_good);
         ++symbol) {
        const double time = signal.time_of(static_cast<double>(symbol) + 0.5);
        if (time > d_given + 0.5 && time < d_stream_end) {
            fsk_symbol& added = out.emplace_back(
                fsk_symbol{ llrs[symbol], 0, time * d_store.samples_per_symbol() });
            if (symbol + ramp >= burst.first && symbol < burst.end + ramp) {
                added.baud = static_cast<float>(d_baud / signal.period);
                added.frequency = static_cast<float>(
                    d_baud * (signal.frequency + signal.drift * (time - signal.start)));
                added.index = static_cast<float>(signal.index);
                added.smoothing = static_cast<float>(signal.smoothing);
            }
            d_given = time;
        }
    }
    d_latest_burst = d_searched = std::max(d_given, d_searched + margin);
}

void fsk_detector::give_out_silence(double time, fsk_symbols& out)
{
    while (d_given + 1 < std::min(time, d_stream_end)) {
        d_given += 1;
        out.push_back({ 0, 0, d_given * d_store.samples_per_symbol() });
    }
}

} // namespace gr::gcd::radio
