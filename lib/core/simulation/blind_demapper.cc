// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/blind_demapper.h"

#include "core/simulation/steady_stretch.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::gcd {
namespace {

//! In symbols. So many give the SNR to 0.2 to 0.4 dB where codes of rate 1/2 work.
constexpr std::size_t longest_stretch = 2048;
//! In symbols. A step is looked for so far beyond, so that none hides at a stretch's end.
constexpr std::size_t lookahead = 128;
//! In symbols. Those between two outliers this close are of the same pulse.
constexpr std::size_t widest_pulse_gap = 3;
//! In deviations beyond the outermost level. Noise gets there once in 5 * 10^7 values.
constexpr float pulse_distance = 5.5F;

} // namespace

blind_demapper::blind_demapper(const constellation& sent) : d_sent(sent), d_tracker(sent)
{
}

void blind_demapper::reset()
{
    d_past = {};
    d_values.clear();
    d_peaks.clear();
    d_flushed = 0;
}

void blind_demapper::feed(const std::complex<float>* symbols,
                          std::size_t count,
                          std::vector<float>& llrs)
{
    const std::size_t axes = d_sent.axes();
    d_values.resize(d_values.size() + count * axes);
    float* const values = d_values.data() + d_values.size() - count * axes;
    d_peaks.resize(d_peaks.size() + count);
    float* const peaks = d_peaks.data() + d_peaks.size() - count;
    for (std::size_t at = 0; at < count; ++at) {
        peaks[at] = std::max(std::abs(symbols[at].real()), std::abs(symbols[at].imag()));
        const float first = symbols[at].real();
        const float last = axes == 2 ? symbols[at].imag() : first;
        const float size = std::abs(first) / 2 + std::abs(last) / 2;
        const bool is_there = size >= FLT_MIN && size <= FLT_MAX;
        values[at * axes] = is_there ? first : NAN;
        values[at * axes + axes - 1] = is_there ? last : NAN;
    }
    std::size_t done = 0;
    while (d_values.size() - done >= (longest_stretch + lookahead) * axes) {
        done = demap_stretch(done, d_past, llrs);
    }
    d_values.erase(d_values.begin(),
                   d_values.begin() + static_cast<std::ptrdiff_t>(done));
    d_peaks.erase(d_peaks.begin(),
                  d_peaks.begin() + static_cast<std::ptrdiff_t>(done / axes));
    d_flushed -= done;
}

void blind_demapper::flush(std::vector<float>& llrs)
{
    past before = d_past;
    for (std::size_t done = 0; has_waiting_symbols();) {
        done = demap_stretch(done, before, llrs);
    }
}

std::size_t
blind_demapper::demap_stretch(std::size_t first, past& before, std::vector<float>& llrs)
{
    constexpr std::size_t group = level_tracker::group;
    const std::size_t axes = d_sent.axes();
    const float* const values = &d_values[first];
    const std::size_t seen =
        std::min((d_values.size() - first) / axes, longest_stretch + lookahead);
    const std::size_t steady = steady_symbols(values, seen, axes);
    std::size_t count = axes * (steady < seen ? steady : std::min(seen, longest_stretch));

    d_stretch.assign(values, values + count);
    d_stretch.resize(round_up(count, group), NAN);
    d_llrs.assign(d_stretch.size() * d_sent.bits_per_axis(), 0);
    if (!std::isnan(values[0])) {
        const std::vector<signal_level> levels = d_tracker.estimate(
            before.level, before.ended_early, d_stretch.data(), d_stretch.size() / group);
        before.level = levels.back();
        count = std::min(count, levels.size() * group);
        demap(levels, &d_peaks[first / axes], count / axes);
    }
    before.ended_early = count < axes * longest_stretch;
    if (first + count > d_flushed) {
        llrs.insert(llrs.end(),
                    d_llrs.data() + (d_flushed - first) * d_sent.bits_per_axis(),
                    d_llrs.data() + count * d_sent.bits_per_axis());
        d_flushed = first + count;
    }
    return first + count;
}

void blind_demapper::demap(const std::vector<signal_level>& levels,
                           const float* peaks,
                           std::size_t symbols)
{
    constexpr std::size_t group = level_tracker::group;
    d_units.resize(levels.size() * group);
    d_struck.clear();
    for (std::size_t index = 0; index < levels.size(); ++index) {
        const level_scale at(d_sent, levels[index]);
        const float limit = at.beyond(pulse_distance);
        float* const values = &d_stretch[index * group];
        float* const units = &d_units[index * group];
        const std::size_t each = group / d_sent.axes();
        for (std::size_t symbol = index * each;
             symbol < std::min((index + 1) * each, symbols);
             ++symbol) {
            if (peaks[symbol] * at.scale > limit) {
                d_struck.push_back(symbol);
            }
        }
        // With no distance between the levels, a value says nothing of its bits.
        for (std::size_t place = 0; place < group; ++place) {
            const float value = values[place] * at.scale;
            const bool counts = std::abs(value) <= limit;
            values[place] = counts ? value : 0;
            units[place] = counts ? at.unit : 0;
        }
    }
    d_sent.demap(d_llrs.data(), d_stretch.data(), d_units.data(), d_units.size());
    erase_pulses();
}

void blind_demapper::erase_pulses()
{
    const std::size_t bits = d_sent.axes() * d_sent.bits_per_axis();
    for (std::size_t index = 0; index < d_struck.size(); ++index) {
        const std::size_t last = d_struck[index];
        const bool goes_on = index > 0 && last - d_struck[index - 1] <= widest_pulse_gap;
        const std::size_t first = goes_on ? d_struck[index - 1] : last;
        std::fill_n(&d_llrs[first * bits], (last + 1 - first) * bits, 0);
    }
}

} // namespace gr::gcd
