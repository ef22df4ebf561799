// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/float_block.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! A state is two bits: the upper two of a context, and after the symbol the lower two.
constexpr std::size_t states = 4;

struct complex_floats {
    floats real;
    floats imaginary;

    static GCD_INLINE complex_floats load(const fsk_guesses::phasors& from)
    {
        return { floats::load(from.real), floats::load(from.imaginary) };
    }
};

struct survivor {
    floats score;
    complex_floats reference; //!< the signal, as its latest symbols predict it
};

GCD_INLINE survivor extended(const survivor& path,
                             const fsk_guesses::phasors* waveform,
                             const float* samples,
                             std::size_t count)
{
    floats real = floats::all(0);
    floats imaginary = real;
    for (std::size_t at = 0; at < count; ++at) {
        const complex_floats wave = complex_floats::load(waveform[at]);
        real =
            real + (wave.real * samples[2 * at] + wave.imaginary * samples[2 * at + 1]);
        imaginary = imaginary +
                    (wave.real * samples[2 * at + 1] - wave.imaginary * samples[2 * at]);
    }
    // Half of what the symbol adds to the reference's power.
    const floats gain = real * (real * 0.5F + path.reference.real) +
                        imaginary * (imaginary * 0.5F + path.reference.imaginary);
    return { path.score + gain,
             { path.reference.real + real, path.reference.imaginary + imaginary } };
}

template <std::size_t Samples>
void score_with(float* scores,
                const fsk_guesses& guesses,
                const float* samples,
                std::size_t runs)
{
    survivor paths[2][states] = {};
    for (std::size_t symbol = 0; symbol < runs * symbols_per_score;
         ++symbol, samples += 2 * Samples) {
        const survivor* const before = paths[symbol % 2];
        survivor* const after = paths[1 - symbol % 2];
        for (std::size_t state = 0; state < states; ++state) {
            const survivor a =
                extended(before[state / 2], guesses.waveforms[state], samples, Samples);
            const survivor b = extended(
                before[2 + state / 2], guesses.waveforms[4 + state], samples, Samples);
            const floats real =
                if_less(a.score, b.score, b.reference.real, a.reference.real);
            const floats imaginary =
                if_less(a.score, b.score, b.reference.imaginary, a.reference.imaginary);
            const complex_floats turn = complex_floats::load(guesses.turns[state / 2]);
            after[state] = { max(a.score, b.score),
                             { real * turn.real - imaginary * turn.imaginary,
                               real * turn.imaginary + imaginary * turn.real } };
        }
        if ((symbol + 1) % symbols_per_score == 0) {
            const floats best = max(max(after[0].score, after[1].score),
                                    max(after[2].score, after[3].score));
            best.store(scores + symbol / symbols_per_score * block);
            for (std::size_t state = 0; state < states; ++state) {
                after[state].score = after[state].score - best;
            }
        }
    }
}

void score_guesses(float* scores,
                   const fsk_guesses& guesses,
                   const float* samples,
                   std::size_t samples_per_symbol,
                   std::size_t runs)
{
    (samples_per_symbol == 4
         ? score_with<4>
         : score_with<most_fsk_samples>)(scores, guesses, samples, runs);
}

constexpr std::size_t phases = phase_trellis::phases;
using circle = lanes<float, phases>;

//! The chance that a symbol jumps to one given phase, as at a fade or a burst's start.
constexpr float chance_of_a_jump = 3e-8F;

GCD_INLINE float sum_of(const circle& values)
{
    float parts[phases];
    values.store(parts);
    return total(floats::load(parts) + floats::load(parts + block));
}

//! Chances by state and phase. Each circle is stored three times, to be turned.
struct state_chances {
    float values[states][3 * phases];
    float scale; //!< makes their sum 1

    //! Returns the sum.
    GCD_INLINE float assign(const circle* by_state)
    {
        for (std::size_t state = 0; state < states; ++state) {
            for (std::size_t copy = 0; copy < 3; ++copy) {
                by_state[state].store(values[state] + copy * phases);
            }
        }
        const float sum =
            sum_of((by_state[0] + by_state[1]) + (by_state[2] + by_state[3]));
        scale = 1 / sum;
        return sum;
    }

    //! Takes \p state through a turn and walk. \p Way is -1 forwards, 1 backwards.
    template <int Way>
    GCD_INLINE circle walked(std::size_t state, const phase_trellis& trellis) const
    {
        const std::size_t bit = state / 2;
        const float* from =
            values[state] +
            (Way < 0 ? 2 * phases - trellis.least_turn[bit] : trellis.least_turn[bit]);
        circle sum = circle::all(0);
        for (std::size_t tap = 0;
             tap < phase_trellis::taps && trellis.chances[bit][tap] > 0;
             ++tap, from += Way) {
            sum = sum + circle::load(from) * trellis.chances[bit][tap];
        }
        return sum * scale + chance_of_a_jump;
    }
};

void weigh_phases(float* scratch,
                  const float* correlations,
                  const float* energies,
                  std::size_t symbols)
{
    float table[phases + phases / 4];
    for (std::size_t phase = 0; phase < phases + phases / 4; ++phase) {
        table[phase] = __builtin_sinf(6.2831853F / phases * static_cast<float>(phase));
    }
    const circle sines = circle::load(table);
    const circle cosines = circle::load(table + phases / 4);
    for (; symbols > 0; --symbols, scratch += phase_trellis::scratch_per_symbol) {
        for (std::size_t context = 0; context < fsk_contexts;
             ++context, correlations += 2) {
            (cosines * correlations[0] + sines * correlations[1] - energies[context])
                .store(scratch + context * phases);
        }
    }
}

//! Turns a symbol's logarithms into likelihoods over the highest, which it returns.
GCD_INLINE float exponentiate(float* values)
{
    floats highest = floats::load(values);
    for (std::size_t at = block; at < fsk_contexts * phases; at += block) {
        highest = max(highest, floats::load(values + at));
    }
    highest = reduce(highest, [](const floats& a, const floats& b) { return max(a, b); });
    for (std::size_t at = 0; at < fsk_contexts * phases; at += block) {
        // Far smaller terms would be subnormal on the way, which is slow.
        exp_of_minus(min(highest - floats::load(values + at), floats::all(40)))
            .store(values + at);
    }
    return highest.first();
}

void sum_backwards(const phase_trellis& trellis)
{
    circle after[states] = {
        circle::all(1), circle::all(1), circle::all(1), circle::all(1)
    };
    state_chances chances;
    for (std::size_t symbol = trellis.symbols; symbol-- > 0;) {
        const float* const likelihoods =
            trellis.scratch + symbol * phase_trellis::scratch_per_symbol;
        const float* const before = likelihoods + fsk_contexts * phases;
        chances.assign(after);
        circle ahead[states];
        for (std::size_t state = 0; state < states; ++state) {
            ahead[state] = chances.walked<1>(state, trellis);
        }
        circle by_bit[2] = { circle::all(0), circle::all(0) };
        for (std::size_t state = 0; state < states; ++state) {
            const std::size_t context = 2 * state;
            after[state] =
                circle::load(likelihoods + context * phases) * ahead[context % states] +
                circle::load(likelihoods + (context + 1) * phases) *
                    ahead[context % states + 1];
            by_bit[state % 2] =
                by_bit[state % 2] + after[state] * circle::load(before + state * phases);
        }
        trellis.llrs[symbol] = __builtin_logf(sum_of(by_bit[1]) / sum_of(by_bit[0]));
    }
}

void sum_phase_paths(const phase_trellis& trellis)
{
    const circle even = circle::all(1.0F / (states * phases));
    circle before[states] = { even, even, even, even };
    state_chances chances;
    for (std::size_t symbol = 0; symbol < trellis.symbols; ++symbol) {
        float* const likelihoods =
            trellis.scratch + symbol * phase_trellis::scratch_per_symbol;
        const float highest = exponentiate(likelihoods);
        circle after[states];
        for (std::size_t state = 0; state < states; ++state) {
            before[state].store(likelihoods + (fsk_contexts + state) * phases);
            after[state] =
                before[state / 2] * circle::load(likelihoods + state * phases) +
                before[2 + state / 2] * circle::load(likelihoods + (4 + state) * phases);
        }
        // The next bit is either with a chance of one half.
        trellis.log_likelihoods[symbol] =
            highest + __builtin_logf(chances.assign(after) / 2);
        for (std::size_t state = 0; state < states; ++state) {
            before[state] = chances.walked<-1>(state, trellis);
        }
    }
    sum_backwards(trellis);
}

} // namespace

extern const fsk_kernels fsk{ score_guesses, weigh_phases, sum_phase_paths };

} // namespace gr::gcd::GCD_ISA
