// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/edge_slicer.h"

#include "radio/demodulation/symbol_clock.h"

#include <cmath>
#include <functional>

namespace gr::gcd::radio {
namespace {

//! In samples. It holds both levels of HDLC's flags and of its stuffed runs.
constexpr std::size_t first_look = 12 * samples_per_symbol;
//! In samples: the distance between tries.
constexpr std::size_t try_spacing = 3 * samples_per_symbol;

// A score is roughly in nats. An edge on time earns 1, and these were tuned by trial.
constexpr double proof_score = 16;
constexpr double misfit_cost = 3;
constexpr double run_score = 0.5;
constexpr double fatal_fall = 10;
//! In symbols: an edge that is so far off earns nothing.
constexpr double tolerated_miss = 0.2;
//! In symbols. A track has so long to prove itself, which bounds the work on any input.
constexpr std::size_t longest_trial = 128;

//! In symbols: how far a step may look ahead.
constexpr double end_margin = 3;

// In multiples of the level: what a symbol may be. Where pulses overlap, a run stands
// twice as high as a preamble.
constexpr double least_symbol = 0.3;
constexpr double largest_symbol = 3;
//! Offset, levels and noise are means over about so many values.
constexpr double values_averaged = 24;

//! In symbols. So much of a run shows its level, before it can droop.
constexpr std::size_t short_run = 4;
//! How fast the offset follows a run. It keeps up with a time constant of 30 symbols.
constexpr double droop_gain = 0.15;
//! In levels. A run that steps further has ended.
constexpr double largest_step = 0.5;
//! A run is flat within so many of its own variances, which are at least -50 dB.
constexpr double flat_variances = 10;
constexpr double least_run_noise = 1e-5;
//! In symbols: how much of a run is spaced anew, and again for each symbol that it gains
//! or loses.
constexpr std::size_t respaced_length = 4;

//! The first time from \p start to \p end at which \p wave crosses \p threshold.
std::optional<double>
crossing_in(const series& wave, std::size_t start, std::size_t end, double threshold)
{
    for (std::size_t at = start; at < end; ++at) {
        if ((wave[at] > threshold) != (wave[at + 1] > threshold)) {
            return static_cast<double>(at) +
                   (threshold - wave[at]) / (wave[at + 1] - wave[at]);
        }
    }
    return {};
}

//! The middle of the values from \p first to \p last, and how far they go to each side.
std::pair<double, double>
range_of(const series& wave, std::size_t first, std::size_t last)
{
    double low = wave[first];
    double high = low;
    for (std::size_t at = first + 1; at <= last; ++at) {
        low = std::min(low, wave[at]);
        high = std::max(high, wave[at]);
    }
    return { (high + low) / 2, (high - low) / 2 };
}

//! Lengthens the run that ends \p symbols by \p extra symbols, up to the \p next one.
void lengthen_run(sliced_stretch& symbols, int extra, double next)
{
    const std::size_t old_count =
        std::min(respaced_length * (std::abs(extra) + 1), symbols.size());
    const int count = static_cast<int>(old_count) + extra;
    if (count > 0 && old_count > 0) {
        sliced_symbol symbol = symbols[symbols.size() - old_count];
        const double spacing = (next - symbol.time) / count;
        symbols.resize(symbols.size() - old_count);
        for (int at = 0; at < count; ++at, symbol.time += spacing) {
            symbols.push_back(symbol);
        }
    }
}

} // namespace

edge_slicer::track::track(double edge, double first_offset, double first_level)
    : clock(edge / samples_per_symbol), offset(first_offset), level(first_level)
{
}

bool edge_slicer::track::is_lost(std::size_t symbols) const
{
    return score <= std::max(best_score - fatal_fall, -misfit_cost) ||
           (best_score < proof_score && symbols >= longest_trial);
}

double edge_slicer::track::middle() const { return samples_per_symbol * clock.middle(); }

double edge_slicer::track::soft_at(const series& wave, double time) const
{
    return ratio_or_zero(value_at(wave, time) - offset, level);
}

void edge_slicer::track::take_edge(const series& wave, sliced_stretch& symbols)
{
    const auto start =
        static_cast<std::size_t>(std::max(middle() - samples_per_symbol, 0.));
    const std::optional<double> edge =
        crossing_in(wave, start, start + samples_per_symbol + 1, offset);
    if (!edge) {
        score -= misfit_cost;
        return;
    }
    const auto [miss, extra] = clock.take_edge(*edge / samples_per_symbol);
    if (extra) {
        lengthen_run(symbols, *extra, middle());
    }
    score += std::max(1 - std::pow(miss / tolerated_miss, 2), -misfit_cost);

    symbols.back().soft = soft_at(wave, middle() - samples_per_symbol);

    // The two symbols alone could settle on a false threshold that suits a false clock.
    // The extremes do not depend on the clock, but they favour the longer pulse.
    const auto nearest = static_cast<std::size_t>(std::round(*edge));
    const auto [middle_seen, level_seen] =
        range_of(wave,
                 nearest - std::min(nearest, samples_per_symbol),
                 nearest + samples_per_symbol);
    edges = std::min(edges + 1, values_averaged);
    const double lean =
        level * (soft_at(wave, middle() - samples_per_symbol) + soft_at(wave, middle())) /
        2;
    offset += (middle_seen - offset + lean) / 2 / (edges + 1);
    level += (level_seen - level) / (edges + 1);
}

void edge_slicer::track::take_run(double soft)
{
    const double size = level * std::abs(soft);
    const double excess = run_symbols == 0 ? 0 : ratio_or_zero(size - run_level, level);
    if (std::abs(excess) > largest_step) {
        score -= misfit_cost / 2;
        return;
    }
    if (run <= short_run || run_symbols == 0) {
        run_symbols = std::min(run_symbols + 1, values_averaged);
        run_level += (size - run_level) / run_symbols;
    }
    offset += droop_gain * level * (soft > 0 ? excess : -excess);

    // A far weaker burst may lie within the level of the last one, and is no run.
    const bool is_flat = run <= short_run ||
                         excess * excess < flat_variances * (run_noise + least_run_noise);
    score = std::min(score + (is_flat ? run_score : -run_score), best_score);
    run_noise += is_flat ? (excess * excess - run_noise) / values_averaged
                         : run_noise / values_averaged;
}

void edge_slicer::track::step(const series& wave, sliced_stretch& symbols)
{
    double soft = soft_at(wave, middle());
    if (!symbols.empty()) {
        if ((soft > 0) != (symbols.back().soft > 0)) {
            take_edge(wave, symbols);
            soft = soft_at(wave, middle());
            run = 0;
        } else if (++run >= 2 && best_score >= proof_score) {
            take_run(symbols.back().soft);
        }
        // Judged one symbol late, once the edge after it has corrected its time.
        const double size = std::abs(symbols.back().soft);
        score -= size < least_symbol || size > largest_symbol ? misfit_cost : 0;
    }
    if (best_score < proof_score && score >= proof_score) {
        // The first threshold was a guess, and may have been made on noise.
        for (sliced_symbol& symbol : symbols) {
            symbol.soft = soft_at(wave, symbol.time);
        }
    }
    best_score = std::max(best_score, score);
    unfitting = score > best_score - misfit_cost ? 0 : unfitting + 1;
    symbols.push_back({ middle(), soft, clock.rate() });
    clock.advance();
}

void edge_slicer::try_track(const series& wave)
{
    const std::size_t start = d_next_try;
    d_next_try += try_spacing;
    const auto [offset, level] = range_of(wave, start, start + first_look);
    if (const auto edge = crossing_in(wave, start, d_next_try, offset)) {
        d_track.emplace(*edge, offset, level);
        d_stretches.emplace_back();
    }
}

bool edge_slicer::follow(const series& wave)
{
    const double end = static_cast<double>(wave.size()) / samples_per_symbol - end_margin;
    while (d_track->clock.middle() < end) {
        d_track->step(wave, d_stretches.back());
        if (d_track->is_lost(d_stretches.back().size())) {
            return true;
        }
    }
    return false;
}

void edge_slicer::end_track()
{
    sliced_stretch& symbols = d_stretches.back();
    if (d_track->best_score >= proof_score && symbols.size() > d_track->unfitting) {
        symbols.resize(symbols.size() - d_track->unfitting);
        d_next_try = static_cast<std::size_t>(symbols.back().time);
    } else {
        d_stretches.pop_back();
    }
    d_track.reset();
}

const std::vector<sliced_stretch>& edge_slicer::run(const series& wave)
{
    while (d_track ? follow(wave) : d_next_try + first_look < wave.size()) {
        if (d_track) {
            end_track();
        } else {
            try_track(wave);
        }
    }
    return d_stretches;
}

void edge_slicer::slide(std::size_t stride)
{
    const auto shift = static_cast<double>(stride);
    for (sliced_stretch& symbols : d_stretches) {
        for (sliced_symbol& symbol : symbols) {
            symbol.time -= shift;
        }
        symbols.erase(symbols.begin(),
                      std::find_if(symbols.begin(), symbols.end(), [](const auto& each) {
                          return each.time >= 0;
                      }));
    }
    const auto ended = d_stretches.end() - (d_track ? 1 : 0);
    d_stretches.erase(
        std::remove_if(d_stretches.begin(), ended, std::mem_fn(&sliced_stretch::empty)),
        ended);
    if (d_track) {
        d_track->clock.shift(-shift / samples_per_symbol);
    }
    d_next_try -= std::min(d_next_try, stride);
}

} // namespace gr::gcd::radio
