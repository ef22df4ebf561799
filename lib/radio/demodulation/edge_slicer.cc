// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/edge_slicer.h"

#include "radio/demodulation/symbol_clock.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! In samples. It holds both levels of HDLC's flags and of its stuffed runs.
constexpr std::size_t first_look = 12 * samples_per_symbol;
//! In samples: the distance between tries.
constexpr std::size_t try_spacing = 3 * samples_per_symbol;

// A score is roughly in nats. An edge on time earns 1, and these were tuned by trial.
constexpr double proof_score = 16;
constexpr double misfit_cost = 3;
constexpr double fatal_fall = 10;
//! In symbols: an edge that is so far off earns nothing.
constexpr double tolerated_miss = 0.2;
//! In symbols. A track has so long to prove itself, which bounds the work on any input.
constexpr std::size_t longest_trial = 128;

// In multiples of the level: what a symbol may be. Where pulses overlap, a run stands
// twice as high as a preamble.
constexpr double least_symbol = 0.3;
constexpr double largest_symbol = 3;
//! Offset and level are means over about so many edges.
constexpr double edges_averaged = 24;
//! In symbols: how much of a run is spaced anew for each symbol that it gains or loses.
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
        std::min(respaced_length * std::abs(extra), symbols.size());
    const int count = static_cast<int>(old_count) + extra;
    if (old_count > 0) {
        sliced_symbol symbol = symbols[symbols.size() - old_count];
        const double spacing = (next - symbol.time) / std::max(count, 1);
        symbols.resize(symbols.size() - old_count);
        for (int at = 0; at < count; ++at, symbol.time += spacing) {
            symbols.push_back(symbol);
        }
    }
}

} // namespace

bool edge_slicer::track::is_proven() const { return best_score >= proof_score; }

bool edge_slicer::track::is_lost() const
{
    return score <= std::max(best_score - fatal_fall, -misfit_cost);
}

void edge_slicer::track::take_edge(const series& wave, sliced_stretch& symbols)
{
    const double middle = samples_per_symbol * clock.middle();
    const auto start =
        static_cast<std::size_t>(std::max(middle - samples_per_symbol, 0.));
    const std::optional<double> edge =
        crossing_in(wave, start, start + samples_per_symbol + 1, offset);
    if (!edge) {
        score -= misfit_cost;
        return;
    }
    const auto [miss, extra] = clock.take_edge(*edge / samples_per_symbol);
    lengthen_run(symbols, extra, samples_per_symbol * clock.middle());
    score += std::max(1 - std::pow(miss / tolerated_miss, 2), -misfit_cost);

    // The extremes do not depend on the clock, so the two cannot settle on a false pair.
    const auto nearest = static_cast<std::size_t>(*edge + 0.5);
    const auto [middle_seen, level_seen] =
        range_of(wave,
                 nearest - std::min(nearest, samples_per_symbol),
                 nearest + samples_per_symbol);
    edges = std::min(edges + 1, edges_averaged);
    offset += (middle_seen - offset) / (edges + 1);
    level += (level_seen - level) / (edges + 1);
}

void edge_slicer::track::step(const series& wave, sliced_stretch& symbols)
{
    const auto present = [&] {
        return value_at(wave, samples_per_symbol * clock.middle()) - offset;
    };
    double value = present();
    if (previous != 0 && (value > 0) != (previous > 0)) {
        take_edge(wave, symbols);
        value = present();
    }
    const double soft = ratio_or_zero(value, level);
    if (std::abs(soft) < least_symbol || std::abs(soft) > largest_symbol) {
        score -= misfit_cost;
    }
    best_score = std::max(best_score, score);
    symbols.push_back(
        { samples_per_symbol * clock.middle(), std::clamp(soft, -1., 1.), clock.rate() });
    previous = value;
    clock.advance();
}

std::optional<edge_slicer::track> edge_slicer::track_from(const series& wave,
                                                          std::size_t start)
{
    const auto [offset, level] = range_of(wave, start, start + first_look);
    if (const auto edge = crossing_in(wave, start, start + try_spacing, offset)) {
        return track{ edge_clock(*edge / samples_per_symbol), offset, level };
    }
    return {};
}

sliced_stretch edge_slicer::follow(track followed, const series& wave, std::size_t stride)
{
    const double stride_symbols = static_cast<double>(stride) / samples_per_symbol;
    const double end = static_cast<double>(wave.size()) / samples_per_symbol - 2;
    sliced_stretch symbols;
    std::size_t fitting = 0;
    std::optional<track> at_stride;
    while (followed.clock.middle() < end && !followed.is_lost() &&
           (followed.is_proven() || symbols.size() < longest_trial)) {
        if (!at_stride && followed.clock.middle() >= stride_symbols + 2) {
            at_stride = followed;
        }
        followed.step(wave, symbols);
        if (followed.score > followed.best_score - misfit_cost) {
            fitting = symbols.size();
        }
    }
    symbols.resize(followed.is_proven() ? std::min(fitting, symbols.size()) : 0);
    if (at_stride && !d_carried && !symbols.empty() &&
        symbols.front().time < static_cast<double>(stride + 2 * samples_per_symbol) &&
        symbols.back().time > static_cast<double>(stride + 2 * samples_per_symbol)) {
        d_carried = at_stride;
        d_carried->clock.shift(-stride_symbols);
    }
    return symbols;
}

std::vector<sliced_stretch> edge_slicer::run(const series& wave, std::size_t stride)
{
    std::vector<sliced_stretch> stretches;
    std::optional<track> carried = std::exchange(d_carried, {});
    for (std::size_t start = 0; start + first_look < wave.size(); start += try_spacing) {
        const std::optional<track> tried =
            carried ? std::exchange(carried, {}) : track_from(wave, start);
        if (sliced_stretch found =
                tried ? follow(*tried, wave, stride) : sliced_stretch();
            !found.empty()) {
            start = static_cast<std::size_t>(found.back().time);
            stretches.push_back(std::move(found));
        }
    }
    return stretches;
}

} // namespace gr::gcd::radio
