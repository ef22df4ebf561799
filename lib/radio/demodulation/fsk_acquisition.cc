// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fsk_acquisition.h"

#include "radio/kernels/selection.h"

#include <algorithm>
#include <cmath>

/*
 * Frequency, index and smoothing are tried on a grid, which is then made finer around the
 * best. Each guess is scored at every sample's timing. A score that rises and falls with
 * the timing is a tone at the sender's baud rate, which gives the clock and its phase.
 */
namespace gr::gcd::radio {
namespace {

constexpr std::size_t lanes = fsk_guesses::count;
//! The frequency grid's steps, in cycles per symbol. The index moves each tone by half
//! its value, so its steps are twice these.
constexpr double coarsest_step = 0.06;
constexpr double finest_step = 0.03;
//! In cycles: the phase error that a guess may build up over the memory of its paths.
//! With longer memories, paths keep wrong phases, and AIS lost 10% of even strong frames.
constexpr double largest_phase_drift = 0.12;
//! As a share of the baud rate. Half a step off, timing is a sixth of a symbol out at the
//! ends of 128 symbols.
constexpr double clock_step = 0.005;
//! Most clocks are right, so a rate other than the nominal one is chosen only if its
//! timing tone is this many times stronger. Tuned by trial.
constexpr float other_clock_ratio = 1.5F;
//! Signals of a high index would need too many guesses on the first grid, so its step
//! grows to about coarsest_step * index * this. Tuned by trial.
constexpr double coarsening_per_index = 1.5;
//! In symbols: the values of fsk_signal::smoothing on the first grid. They stand for a BT
//! of about 2.6, 0.65 and 0.37.
constexpr std::array<double, 3> first_smoothings{ 0.05, 0.2, 0.35 };
//! The smoothing's step on the second grid is half that of the first. It then shrinks by
//! a factor that was tuned by trial.
constexpr double second_smoothing_step = 0.075;
constexpr double smoothing_step_decay = 0.6;

//! coarsest_step * 2^floor(log2(index * coarsening_per_index)), or coarsest_step if more.
double first_step_at(double index)
{
    const double doublings = std::floor(std::log2(index * coarsening_per_index));
    return coarsest_step * std::exp2(std::max(doublings, 0.0));
}

struct rated_signal {
    fsk_signal signal;
    double score = -HUGE_VAL;
};

class grid_search
{
public:
    //! \p carrier has the start, and the frequency that the guesses count from.
    grid_search(const sample_store& store, const fsk_signal& carrier, std::size_t symbols)
        : d_carrier(carrier),
          d_per_symbol(carrier.samples_per_symbol()),
          d_runs(symbols / symbols_per_score),
          d_samples(store.read(carrier, symbols + 1, d_per_symbol))
    {
        normalise_level();
        // The steps go 0, 1, -1, 2, -2 and so on, so that a tie goes to the nearer clock.
        for (int step = 0; std::abs(step * clock_step) <= most_clock_error;
             step = step > 0 ? -step : 1 - step) {
            d_clock_errors.push_back(step * clock_step);
            for (std::size_t run = 0; run < d_runs; ++run) {
                d_clock_turns.push_back(
                    phasor(step * clock_step * (static_cast<double>(run) + 0.5) *
                           symbols_per_score));
            }
        }
    }

    std::size_t products() const { return d_products; }

    //! \p step is the frequency spacing of the \p guesses, which sets the paths' memory.
    fsk_signal best_of(const std::vector<fsk_signal>& guesses, double step)
    {
        d_products += guesses.size() * d_samples.size() * d_per_symbol;
        const double memory = std::max(1 - step / largest_phase_drift, 0.0);
        rated_signal best;
        for (std::size_t first = 0; first < guesses.size(); first += lanes) {
            const std::size_t count = std::min(lanes, guesses.size() - first);
            fsk_guesses side_by_side{};
            for (std::size_t lane = 0; lane < count; ++lane) {
                put(side_by_side, lane, guesses[first + lane], memory);
            }
            std::vector<float> scores(d_per_symbol * d_runs * lanes);
            for (std::size_t timing = 0; timing < d_per_symbol; ++timing) {
                default_radio_kernels().fsk.score_guesses(
                    &scores[timing * d_runs * lanes],
                    side_by_side,
                    reinterpret_cast<const float*>(&d_samples[timing]),
                    d_per_symbol,
                    d_runs);
            }
            for (std::size_t lane = 0; lane < count; ++lane) {
                const rated_signal found = timed(guesses[first + lane], &scores[lane]);
                best = found.score > best.score ? found : best;
            }
        }
        // A signal of amplitude A scores A^2 for each symbol that a path remembers.
        const double remembered = (0.5 + memory / (1 - memory)) *
                                  static_cast<double>(d_runs * symbols_per_score);
        best.signal.amplitude = d_level *
                                std::sqrt(std::max(best.score, 0.0) / remembered) /
                                static_cast<double>(d_per_symbol);
        return best.signal;
    }

private:
    //! The first symbols set the level, and a stronger burst is turned down to it.
    void normalise_level()
    {
        const std::size_t length = 4 * symbols_per_score * d_per_symbol;
        const auto level_from = [&](std::size_t first) {
            const std::size_t end = std::min(first + length, d_samples.size());
            double power = 0;
            for (std::size_t at = first; at < end; ++at) {
                power += std::norm(std::complex<double>(d_samples[at]));
            }
            return std::sqrt(power / static_cast<double>(end - first)) + 1e-30;
        };
        d_level = std::max(level_from(0), level_from(length));
        for (std::size_t first = 0; first < d_samples.size(); first += length) {
            const auto gain =
                static_cast<float>(1 / std::max(level_from(first), d_level));
            for (std::size_t at = first; at < std::min(first + length, d_samples.size());
                 ++at) {
                d_samples[at] *= gain;
            }
        }
    }

    void
    put(fsk_guesses& all, std::size_t lane, const fsk_signal& guess, double memory) const
    {
        const auto set = [=](fsk_guesses::phasors& to, sample value) {
            to.real[lane] = value.real();
            to.imaginary[lane] = value.imag();
        };
        const double offset = guess.frequency - d_carrier.frequency;
        const by_context<float> phases = guess.phases(d_per_symbol);
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            const sample carrier = phasor(offset * (static_cast<double>(at) + 0.5) /
                                          static_cast<double>(d_per_symbol));
            // Inverting all bits of a context mirrors its phase.
            for (std::size_t context = 0; context < fsk_contexts / 2; ++context) {
                const sample wave = std::polar(1.0F, phases[context][at]);
                set(all.waveforms[context][at], times(carrier, wave));
                set(all.waveforms[fsk_contexts - 1 - context][at],
                    times(carrier, std::conj(wave)));
            }
        }
        set(all.turns[0], static_cast<float>(memory) * phasor(offset - guess.index / 2));
        set(all.turns[1], static_cast<float>(memory) * phasor(offset + guess.index / 2));
    }

    //! Adds the best clock and timing to a \p guess. \p scores is indexed [timing][run],
    //! and successive ones lie \c lanes floats apart.
    rated_signal timed(fsk_signal guess, const float* scores) const
    {
        samples tone(d_runs);
        float mean = 0;
        for (std::size_t timing = 0; timing < d_per_symbol; ++timing) {
            const sample turn =
                phasor(static_cast<double>(timing) / static_cast<double>(d_per_symbol));
            for (std::size_t run = 0; run < d_runs; ++run, scores += lanes) {
                tone[run] += turn * *scores;
                mean += *scores;
            }
        }
        float highest = -1;
        for (std::size_t clock = 0; clock < d_clock_errors.size(); ++clock) {
            sample sum = 0;
            for (std::size_t run = 0; run < d_runs; ++run) {
                sum += times(tone[run], d_clock_turns[clock * d_runs + run]);
            }
            const float size =
                std::sqrt(power_of(sum)) / (clock == 0 ? 1 : other_clock_ratio);
            if (size > highest) {
                highest = size;
                guess.period = 1 / (1 + d_clock_errors[clock]);
                guess.start = d_carrier.start + std::arg(sum) / two_pi * guess.period;
            }
        }
        return { guess, (mean + 2 * highest) / static_cast<double>(d_per_symbol) };
    }

    const fsk_signal d_carrier;
    const std::size_t d_per_symbol;
    const std::size_t d_runs;
    samples d_samples;
    double d_level = 0;
    std::size_t d_products = 0;
    std::vector<double> d_clock_errors; //!< positive is fast; the first is 0
    samples d_clock_turns;              //!< [clock][run]
};

//! A grid with this many steps in frequency and in index to each side of \p center.
std::vector<fsk_signal> grid_around(const fsk_signal& center,
                                    double step,
                                    int frequencies,
                                    int indices,
                                    const std::vector<double>& smoothings)
{
    std::vector<fsk_signal> grid;
    for (const double smoothing : smoothings) {
        for (int index = -indices; index <= indices; ++index) {
            for (int frequency = -frequencies; frequency <= frequencies; ++frequency) {
                fsk_signal guess = center;
                guess.frequency += frequency * step;
                guess.index += 2 * index * step;
                guess.smoothing = smoothing;
                if (guess.index >= least_index && guess.index <= most_index) {
                    grid.push_back(guess);
                }
            }
        }
    }
    return grid;
}

} // namespace

acquisition acquire(const sample_store& store,
                    const fsk_search_range& range,
                    double time,
                    std::size_t symbols)
{
    fsk_signal carrier{ time, 1, range.frequency };
    carrier.index = range.highest_index;
    carrier.tilt = range.tilt;
    grid_search search(store, carrier, symbols);

    // The grid starts at the lowest index, since 0.5 is the most common by far.
    double step = first_step_at(range.lowest_index);
    const auto indices = static_cast<int>(
        std::lround((range.highest_index - range.lowest_index) / (4 * step)));
    carrier.index = range.lowest_index + 2 * step * indices;
    // Smoothing moves the phase in proportion to the index. Up to an index of 1 the
    // effect is small, and is left to fsk_fit.
    const bool searches_smoothing = carrier.index > 1;
    std::vector<double> smoothings =
        searches_smoothing
            ? std::vector<double>(first_smoothings.begin(), first_smoothings.end())
            : std::vector{ carrier.smoothing };
    const auto frequencies = static_cast<int>(std::lround(range.frequency_range / step));
    fsk_signal best = search.best_of(
        grid_around(carrier, step, frequencies, indices, smoothings), step);
    for (double change = second_smoothing_step; step > finest_step * 1.5;
         change *= smoothing_step_decay) {
        step /= 2;
        if (searches_smoothing) {
            smoothings = { std::max(best.smoothing - change, least_smoothing),
                           best.smoothing,
                           best.smoothing + change };
        }
        best = search.best_of(
            grid_around(best, step, searches_smoothing ? 2 : 1, 2, smoothings), step);
    }
    return { best, search.products() };
}

} // namespace gr::gcd::radio
