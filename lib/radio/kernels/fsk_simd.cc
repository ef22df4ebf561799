// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"
#include "radio/kernels/fsk_kernels.h"

namespace gr::gcd::radio::GCD_ISA {

using namespace gcd::GCD_ISA;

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
            best.store(scores + symbol / symbols_per_score * vector_length);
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
constexpr std::size_t taps = phase_trellis::taps;

//! A value for each phase.
struct circle {
    floats near;
    floats far; //!< half a turn further

    static GCD_INLINE circle all(float value)
    {
        return { floats::all(value), floats::all(value) };
    }
    static GCD_INLINE circle load(const float* values)
    {
        return { floats::load(values), floats::load(values + vector_length) };
    }
    GCD_INLINE void store(float* values) const
    {
        near.store(values);
        far.store(values + vector_length);
    }
    GCD_INLINE circle operator+(const circle& b) const
    {
        return { near + b.near, far + b.far };
    }
    GCD_INLINE circle operator*(const circle& b) const
    {
        return { near * b.near, far * b.far };
    }
    GCD_INLINE circle operator*(float b) const { return { near * b, far * b }; }
};
static_assert(phases == 2 * vector_length);

//! The chance that a symbol jumps to one given phase, as at a fade or a burst's start.
constexpr float chance_of_a_jump = 3e-8F;

//! Chances by state and phase, on their way to the next symbol.
class state_chances
{
public:
    GCD_INLINE void set(std::size_t state, const circle& chances)
    {
        // Repeated, so that any turn of them is one load.
        chances.store(d_values[state]);
        chances.store(d_values[state] + phases);
        chances.near.store(d_values[state] + 2 * phases);
        d_sum = state == 0 ? chances.near + chances.far
                           : d_sum + (chances.near + chances.far);
    }

    /*!
     * Takes them through a turn and a walk, and writes them with a sum of 1. Returns the
     * sum that they had. \p Way is -1 forwards, and 1 backwards.
     */
    template <int Way>
    GCD_INLINE float walk(float* to, const phase_trellis& trellis) const
    {
        const float sum = total(d_sum);
        const float scale = 1 / sum;
        for (std::size_t bit = 0; bit < 2; ++bit) {
            const std::size_t turn = trellis.least_turn[bit];
            const float* const chances = trellis.chances[bit];
            std::size_t from =
                Way > 0 ? turn : (2 * phases - turn - taps) % phases + taps;
            circle walked[2] = { circle::all(0), circle::all(0) };
            for (std::size_t tap = 0; tap < taps && chances[tap] > 0;
                 ++tap, from += Way) {
                for (std::size_t next = 0; next < 2; ++next) {
                    walked[next] =
                        walked[next] +
                        circle::load(d_values[2 * bit + next] + from) * chances[tap];
                }
            }
            for (std::size_t next = 0; next < 2; ++next) {
                (walked[next] * scale + circle::all(chance_of_a_jump))
                    .store(to + (2 * bit + next) * phases);
            }
        }
        return sum;
    }

private:
    alignas(register_bytes) float d_values[states][2 * phases + vector_length];
    floats d_sum;
};

//! likelihood_of(symbol, context) gives a circle.
template <typename Likelihood>
GCD_INLINE void sum_backwards(const phase_trellis& trellis, Likelihood likelihood_of)
{
    alignas(register_bytes) float ahead[states * phases];
    for (float& each : ahead) {
        each = 1.0F / (states * phases);
    }
    state_chances chances;
    for (std::size_t symbol = trellis.symbols; symbol-- > 0;) {
        const float* const before = trellis.scratch + symbol * states * phases;
        floats by_bit[2] = { floats::all(0), floats::all(0) };
#pragma GCC unroll 4
        for (std::size_t state = 0; state < states; ++state) {
            const float* const next = ahead + 2 * state % states * phases;
            const circle after =
                likelihood_of(symbol, 2 * state) * circle::load(next) +
                likelihood_of(symbol, 2 * state + 1) * circle::load(next + phases);
            chances.set(state, after);
            const circle through = after * circle::load(before + state * phases);
            by_bit[state % 2] = by_bit[state % 2] + (through.near + through.far);
        }
        chances.walk<1>(ahead, trellis);
        trellis.llrs[symbol] = total(by_bit[1]) / total(by_bit[0]);
    }
    for (std::size_t symbol = 0; symbol < trellis.symbols; ++symbol) {
        trellis.llrs[symbol] = __builtin_logf(trellis.llrs[symbol]);
    }
}

template <typename Likelihood>
GCD_INLINE void sum_paths(const phase_trellis& trellis, Likelihood likelihood_of)
{
    float* before = trellis.scratch;
    for (std::size_t state = 0; state < states; ++state) {
        circle::all(1.0F / (states * phases)).store(before + state * phases);
    }
    state_chances chances;
    for (std::size_t symbol = 0; symbol < trellis.symbols; ++symbol) {
#pragma GCC unroll 4
        for (std::size_t state = 0; state < states; ++state) {
            const float* const from = before + state / 2 * phases;
            chances.set(state,
                        circle::load(from) * likelihood_of(symbol, state) +
                            circle::load(from + 2 * phases) *
                                likelihood_of(symbol, 4 + state));
        }
        before += states * phases;
        trellis.log_likelihoods[symbol] = chances.walk<-1>(before, trellis);
    }
    for (std::size_t symbol = 0; symbol < trellis.symbols; ++symbol) {
        // The next bit is either with a chance of one half.
        trellis.log_likelihoods[symbol] =
            __builtin_logf(trellis.log_likelihoods[symbol] / 2);
    }
    if (trellis.llrs != nullptr) {
        sum_backwards(trellis, likelihood_of);
    }
}

void sum_phase_paths(const phase_trellis& trellis, float* logarithms)
{
    for (std::size_t at = 0; at < trellis.symbols * fsk_contexts * phases;
         at += vector_length) {
        exp_of_minus(floats::load(logarithms + at) * -1.0F).store(logarithms + at);
    }
    sum_paths(trellis, [=](std::size_t symbol, std::size_t context) {
        return circle::load(logarithms + (symbol * fsk_contexts + context) * phases);
    });
}

void sum_carrier_paths(const phase_trellis& trellis,
                       const float* correlations,
                       const float* energies)
{
    // Schraudolph's exponential: a logarithm, as an integer, is taken for a float's bits.
    // That is 0.057 bits too high on average, and quicker than loading a stored result.
    constexpr float units_per_nat = 0x1p23F * 1.44269504F;
    constexpr float bits_of_one = 0x1p23F * (127 - 0.0573F);
    float table[phases];
    for (std::size_t phase = 0; phase < phases; ++phase) {
        table[phase] = units_per_nat *
                       __builtin_sinf(6.2831853F / phases * static_cast<float>(phase));
    }
    const floats sines = floats::load(table);
    const floats cosines = floats::load(table + phases / 4);
    std::uint32_t middles[fsk_contexts];
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        middles[context] =
            static_cast<std::uint32_t>(bits_of_one - units_per_nat * energies[context]);
    }
    using integers = lanes<std::int32_t, vector_length>;
    sum_paths(
        trellis,
        [&](std::size_t symbol, std::size_t context) __attribute__((always_inline)) {
            const float* const own = correlations + 2 * (symbol * fsk_contexts + context);
            const floats exact = cosines * own[0] + sines * own[1];
            const words swing =
                bits_as<std::uint32_t>(integers::build([&](std::size_t p) {
                    return __builtin_convertvector(exact.part[p],
                                                   integers::register_type);
                }));
            const words middle = words::all(middles[context]);
            return circle{ bits_as<float>(middle + swing),
                           bits_as<float>(middle - swing) };
        });
}

} // namespace

extern const fsk_kernels fsk{ score_guesses, sum_phase_paths, sum_carrier_paths };

} // namespace gr::gcd::radio::GCD_ISA
