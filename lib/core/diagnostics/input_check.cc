// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/diagnostics/input_check.h"

#include "core/catalog/make_plan.h"
#include "core/decoding/input_formats.h"
#include "core/decoding/judge.h"
#include "core/diagnostics/misread_values.h"
#include "core/support/errors.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

//! Good input reaches such log odds of a fault about once in a million trials.
constexpr double convincing_bits = 20;

constexpr std::size_t sample_size = 256;
//! The first calls are all sampled, and later ones once in so many values.
constexpr std::size_t early_calls = 64;
constexpr std::size_t values_between_samples = 1 << 20;
constexpr std::size_t most_centred_frames = 32;
constexpr std::size_t longest_skip = 1 << 15;

bool is_erased(float value) { return !(std::fabs(value) > 0); }

bool is_periodic(const std::vector<std::uint8_t>& bits)
{
    for (std::size_t lag = 1; lag <= std::min<std::size_t>(16, bits.size() / 3); ++lag) {
        const std::size_t changes = std::inner_product(bits.data() + lag,
                                                       bits.data() + bits.size(),
                                                       bits.data(),
                                                       0U,
                                                       std::plus<>(),
                                                       std::bit_xor<>());
        if (6 * changes < bits.size() - lag) {
            return true;
        }
    }
    return false;
}

bool mostly_ok(const frame_status* status, std::size_t frames)
{
    const std::size_t seen = std::min<std::size_t>(frames, 8);
    const auto ok = std::count_if(status, status + seen, std::mem_fn(&frame_status::ok));
    return 2 * static_cast<std::size_t>(ok) > seen;
}

} // namespace

bool input_check::trial_result::is_constant() const
{
    return std::equal(codeword.begin() + 1, codeword.end(), codeword.begin());
}

bool input_check::trial_result::is_regular() const
{
    return is_periodic(codeword) || is_periodic(signs);
}

input_check::input_check(code::sptr code, const decoder_options& options)
    : d_code(std::move(code)), d_n(d_code->n()), d_options(options)
{
}

std::optional<std::string> input_check::look_at(const input_items& in,
                                                std::size_t frames,
                                                const frame_status* status)
{
    d_values_since_sample += frames * d_n;
    if (d_samples < early_calls || d_values_since_sample >= values_between_samples) {
        ++d_samples;
        d_values_since_sample = 0;
        if (std::optional<std::string> fault = check_values(in, frames)) {
            return fault;
        }
    }
    if (d_options.either_sign ||
        (status != nullptr && d_code->crc_length() > 0 && mostly_ok(status, frames))) {
        return std::nullopt;
    }
    if (has_opposite_sign(in, frames)) {
        return fmt::format(
            "the frames decode with the opposite sign: a positive value is read as bit "
            "{} but seems to mean the other; set positive_means={}, or invert the input",
            d_options.positive_means,
            1 - d_options.positive_means);
    }
    return std::nullopt;
}

std::optional<std::string> input_check::check_values(input_items in, std::size_t frames)
{
    // Silence says nothing, so the sample starts with the first frame that is not silent.
    for (; frames > 0; --frames, in = in.after(d_n)) {
        const float* const frame = soft_of(in, 1);
        if (!std::all_of(frame, frame + d_n, is_erased)) {
            break;
        }
    }
    if (frames == 0) {
        return std::nullopt;
    }
    frames = std::min(frames, std::max(most_centred_frames, sample_size / d_n + 2));
    const float* const soft = soft_of(in, frames);
    const float* const start = std::find_if_not(soft, soft + d_n, is_erased);
    const float* const first = start - soft < 64 ? soft : start;
    const std::vector<float> sample(
        first, first + std::min<std::size_t>(soft + frames * d_n - first, sample_size));

    if (std::optional<std::string> fault = wrong_type_of(sample)) {
        return fault;
    }
    if (is_zeros_and_ones(sample, soft)) {
        return "the soft values are all 0 or 1, and a 0 is read as an erasure; for hard "
               "bits set input=\"bits\" (--input-format bits), or pass 2.0 * bits - 1";
    }
    const two_levels levels(sample);
    if (levels.is_one_sided(sample) &&
        decodes_better_centred(soft, frames, levels.threshold())) {
        return fmt::format(
            "the soft values lie around {:.3g} and {:.3g}, but the two bits need "
            "opposite signs; subtract {:.3g}, or for hard bits set input=\"bits\"",
            levels.low,
            levels.high,
            levels.threshold());
    }
    return std::nullopt;
}

//! The word of all ones, partly erased, looks the same, so a few zeros prove nothing.
bool input_check::is_zeros_and_ones(const std::vector<float>& sample, const float* frame)
{
    const std::size_t zeros = std::count(sample.begin(), sample.end(), 0.0F);
    const std::size_t ones = std::count(sample.begin(), sample.end(), 1.0F);
    if (zeros + ones < sample.size()) {
        d_saw_other_values = true;
        d_zeros = d_ones = 0;
        return false;
    }
    d_zeros += zeros;
    d_ones += ones;
    const bool may_be_punctured =
        zeros < 2 * ones && is_periodic({ sample.begin(), sample.end() });
    if (d_zeros + d_ones >= (d_saw_other_values ? 160 : 48) && 2 * d_zeros >= d_ones &&
        !may_be_punctured) {
        return true;
    }
    if (d_saw_other_values || zeros == 0 || (may_be_punctured && sample.size() > 16)) {
        return false;
    }
    const auto as_bits = read(frame, 0.5F, d_options.positive_means == 1 ? 1 : -1);
    return as_bits.errors == 0 && !as_bits.is_constant();
}

bool input_check::decodes_better_centred(const float* soft,
                                         std::size_t frames,
                                         float threshold)
{
    for (std::size_t frame = 0; frame < std::min(frames, most_centred_frames);
         ++frame, soft += d_n) {
        // The fades on a constant word can look like a codeword, but like a regular one.
        const trial_result centred = read(soft, threshold, 1);
        const trial_result given = read(soft, 0, 1);
        const double rival =
            given.is_constant() ? 0 : std::max(log_odds_of_codeword(given), 0.0);
        d_centring_log_odds +=
            centred.is_regular() ? -1 : log_odds_of_codeword(centred) - rival;
        if (d_centring_log_odds >= convincing_bits) {
            return true;
        }
        if (d_centring_log_odds < -convincing_bits / 2) {
            d_centring_log_odds = 0;
            break;
        }
    }
    return false;
}

bool input_check::has_opposite_sign(input_items in, std::size_t frames)
{
    while (d_frames_to_skip < frames) {
        in = in.after(d_frames_to_skip * d_n);
        frames -= d_frames_to_skip + 1;
        const double log_odds =
            is_blind_to_sign() ? -HUGE_VAL : log_odds_of_opposite_sign(soft_of(in, 1));
        in = in.after(d_n);
        d_sign_log_odds = std::max(d_sign_log_odds + log_odds, 0.0);
        if (d_sign_log_odds >= convincing_bits) {
            return true;
        }
        if (d_sign_log_odds == 0) {
            d_next_skip = std::isinf(log_odds)
                              ? longest_skip
                              : std::min(4 * d_next_skip + 1, longest_skip);
        }
        d_frames_to_skip = d_sign_log_odds == 0 ? d_next_skip : 0;
    }
    d_frames_to_skip -= frames;
    return false;
}

double input_check::log_odds_of_opposite_sign(const float* frame)
{
    const trial_result given = read(frame, 0, 1);
    if (given.status.ok && given.errors == 0) {
        return -HUGE_VAL;
    }
    const trial_result flipped = read(frame, 0, -1);
    if (!flipped.status.ok) {
        return given.status.ok ? -convincing_bits : -1;
    }
    // Noise fits either sign better half of the time, so these factors have a mean of 1.
    if (given.status.ok && given.status.metric <= flipped.status.metric) {
        return std::log2(0.1);
    }
    // Parity alone can make the inverse of a frame beyond repair fit better, every time.
    if (flipped.status.evidence < d_min_evidence) {
        return 0;
    }
    double log_odds = std::log2(1.9);
    if (!given.status.ok) {
        const double chances = std::log2(*d_trial->options().list_size);
        const double of_crc = static_cast<double>(d_code->crc_length()) - chances - 1;
        log_odds = std::max(log_odds, std::min(of_crc, flipped.status.evidence));
    }
    if (flipped.errors == 0 && std::none_of(frame, frame + d_n, is_erased)) {
        log_odds = std::max(log_odds, log_odds_of_codeword(flipped));
    }
    return log_odds;
}

//! How much likelier the signs are as that codeword with a few errors than as noise.
double input_check::log_odds_of_codeword(const trial_result& found) const
{
    const auto errors = static_cast<double>(found.errors);
    double log_odds =
        static_cast<double>(d_n - d_code->k()) - std::log2((errors + 1) * (errors + 2));
    for (std::size_t error = 0; error < found.errors; ++error) {
        log_odds -=
            std::log2(static_cast<double>(d_n - error) / static_cast<double>(error + 1));
    }
    return found.status.ok ? log_odds : std::min(log_odds, 0.0);
}

//! If so, either sign gives valid frames, and nothing can tell them apart.
bool input_check::is_blind_to_sign()
{
    if (!d_is_blind_to_sign) {
        d_is_blind_to_sign = holds_every_complement(*d_code, trial());
    }
    return *d_is_blind_to_sign;
}

decoder& input_check::trial()
{
    if (!d_trial) {
        d_trial = make_quick_decoder(d_code, d_options);
        d_min_evidence = judge::default_min_evidence(flatten(d_code));
    }
    return *d_trial;
}

const float* input_check::soft_of(const input_items& in, std::size_t frames)
{
    return to_soft(d_converted, in, frames * d_n, d_options.positive_means);
}

input_check::trial_result input_check::read(const float* frame, float offset, float sign)
{
    std::vector<float> soft(d_n);
    std::transform(frame, frame + d_n, soft.begin(), [=](float value) {
        return (value - offset) * sign;
    });
    const std::vector<std::uint8_t> zeros(d_n);
    trial_result result{ {}, zeros, zeros };
    trial().decode(soft.data(), 1, { nullptr, result.codeword.data(), &result.status });
    for (std::size_t at = 0; at < d_n; ++at) {
        result.signs[at] = static_cast<std::uint8_t>(soft[at] > 0);
        result.errors += static_cast<std::size_t>(
            result.codeword[at] == d_options.positive_means ? soft[at] < 0
                                                            : soft[at] > 0);
    }
    return result;
}

} // namespace gr::gcd
