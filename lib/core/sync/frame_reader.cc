// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_reader.h"

#include "core/decoding/outputs.h"
#include "core/polar/engines.h"
#include "core/support/numbers.h"
#include "core/support/soft_values.h"
#include "core/sync/lane_sums.h"
#include "core/sync/pulses.h"

#include <cfloat>

namespace gr::gcd::sync {
namespace {

// Queries for codes that are not polar. The second keeps a frame of noise under 1 ms.
constexpr std::uint64_t quick_queries = 4;
constexpr std::uint64_t thorough_queries = 1000;
//! Values in one call of a decoder: enough for its lanes, and few enough for the cache.
constexpr position scan_batch_values = 32768;
//! Short codes reach a frame error rate of 1% where the capacity, in bits per value,
//! exceeds their rate R by about this times R (1 - R). It is a rule of thumb.
constexpr double capacity_gap = 0.6;
//! The bisection for the mean LLR starts below this, where BPSK's capacity is all but 1,
//! and ends within 4e-5 of the answer.
constexpr double highest_working_llr = 40;
constexpr int working_llr_halvings = 20;
//! A frame is idle unless its codeword fits better than every idle pattern, by this many
//! nats for each payload bit, up to the second figure. A long code has many words that
//! noise can bring near a pattern, while its lightest are some 25 nats from the zeros.
constexpr float idle_allowance_per_bit = 0.1F;
constexpr float largest_idle_allowance = 10;
//! As a share of the mean LLR: an idle pattern that fits so much better is no codeword.
constexpr float lead_of_fill = 0.25F;
//! A tone with this many times the codeword's power is none. A sine has 1.23 times the
//! power of the square wave that fits it best.
constexpr float tone_of_fill = 1.1F;
//! As a share of the squared mean magnitude: a weaker tone may be chance in a failed
//! frame.
constexpr float least_tone = 0.5F;
//! The zeros after a sync word have at most this many times its support, since they could
//! be a carrier that follows a chance match.
constexpr float zeros_per_word = 2;
//! In bits: zeros are data behind a word that fits so well, as the shortest word can.
constexpr float word_of_zeros = 4;

//! The mean of \p term over the LLRs of BPSK in Gaussian noise that have this \p mean.
template <typename Term>
double expected(double mean, Term term)
{
    double sum = 0;
    double weight = 0;
    for (int step = -120; step <= 120; ++step) {
        const double deviation = step / 20.;
        const double density = std::exp(-deviation * deviation / 2);
        sum += density * term(mean + deviation * std::sqrt(2 * mean));
        weight += density;
    }
    return sum / weight;
}

float working_llr_of(const code& code)
{
    const double rate = static_cast<double>(code.k()) / static_cast<double>(code.n());
    const double capacity = rate + capacity_gap * rate * (1 - rate);
    const auto information = [](double llr) {
        return 1 - cost_of_agreeing(llr) / nats_per_bit;
    };
    double low = 0;
    double high = highest_working_llr;
    for (int halving = 0; halving < working_llr_halvings; ++halving) {
        const double mean = (low + high) / 2;
        (expected(mean, information) < capacity ? low : high) = mean;
    }
    return static_cast<float>(expected(high, [](double llr) { return std::abs(llr); }));
}

decoder_options options_for(const code& code, bool is_quick)
{
    decoder_options options;
    if (!code.is_polar()) {
        options.max_queries = is_quick ? quick_queries : thorough_queries;
    } else { // most alignments are wrong, and longer lists would be spent on them
        options.list_size = is_quick ? 1 : usual_polar_list_size;
    }
    return options;
}

} // namespace

support_rule::support_rule(float floor)
    : d_floor(floor), d_log_of_rest(std::log2(1 - std::exp2(floor)))
{
}

float support_rule::operator()(float log_ratio) const
{
    const float found = log_ratio + d_log_of_rest;
    return std::max(found, d_floor) +
           static_cast<float>(uncertainty_of((found - d_floor) * nats_per_bit) /
                              nats_per_bit);
}

frame_reader::frame_reader(gcd::code::sptr code, stream_layout layout)
    : d_code(std::move(code)),
      d_layout(std::move(layout)),
      d_working_llr(working_llr_of(*d_code)),
      // If all the frames after a sync word fail, they take one bit off its support, so
      // the word alone can still support the alignment.
      d_frame_support(-1 / static_cast<float>(d_layout.frames_per_word())),
      d_is_idle_rare(d_code->k() >= 8),
      d_idle_allowance(std::min(idle_allowance_per_bit * static_cast<float>(d_code->k()),
                                largest_idle_allowance)),
      d_quick(d_code, options_for(*d_code, true)),
      d_thorough(d_code, options_for(*d_code, false))
{
}

fit frame_reader::scale(float* values, position count) const
{
    fit found;
    const magnitudes limited = limit_pulses(values, count);
    found.mean = limited.mean;
    found.pulse_limit = limited.pulse_limit;
    const float gain = found.mean < FLT_MIN * 100 ? 0 : d_working_llr / found.mean;
    const auto scaled_square = [=](position at) {
        const float llr = values[at] *= gain;
        return llr * llr;
    };
    found.mean_square = mean_over(count, scaled_square) / (d_working_llr * d_working_llr);
    return found;
}

void frame_reader::decode(decoder& with, std::size_t count, std::uint8_t* codewords)
{
    d_status.resize(count);
    with.decode(d_llrs.data(), count, { nullptr, codewords, d_status.data() });
}

float frame_reader::log_ratio_of(std::size_t frame) const
{
    return static_cast<float>(
        d_quick.log_ratio(&d_llrs[frame * d_code->n()], d_status[frame]));
}

void frame_reader::take_status(std::size_t frame, decoded_frame& found) const
{
    found.ok = d_status[frame].ok;
    found.frame.metric = d_status[frame].metric;
    found.frame.errors = d_status[frame].corrected;
    found.frame.log_ratio = log_ratio_of(frame);
}

frame_content
frame_reader::content_of(std::size_t frame, const idle_pattern& idle, float mean) const
{
    const frame_status& status = d_status[frame];
    const auto n = static_cast<float>(d_code->n());
    const float amplitude = mean - 2 * status.metric / n;
    const float lead = status.metric - idle.metric;
    const float tie = lead_of_fill * d_working_llr;
    if (std::abs(lead) < tie || lead - idle.price > -d_idle_allowance) {
        const bool is_codeword = status.ok && lead - idle.price < tie;
        return is_codeword ? frame_content::plain : frame_content::fill;
    }
    if (idle.tone_power <= std::max(amplitude * amplitude, least_tone * mean * mean)) {
        return frame_content::data;
    }
    return idle.tone_power > tone_of_fill * amplitude * amplitude ? frame_content::fill
                                                                  : frame_content::plain;
}

void frame_reader::count_pulses(const soft_stream& stream,
                                const std::uint8_t* codeword,
                                decoded_frame& found)
{
    d_stretch.resize(d_code->n());
    stream.read(found.place.start,
                d_layout.codeword_length(),
                found.place.turn,
                d_stretch.data());
    for (std::size_t at = 0; at < d_stretch.size(); ++at) {
        if (std::abs(d_stretch[at]) > found.frame.pulse_limit) {
            ++((d_stretch[at] > 0) == (codeword[at] != 0) ? found.right_pulses
                                                          : found.wrong_pulses);
        }
    }
}

void frame_reader::add_word(const soft_stream& stream, decoded_frame& found)
{
    found.word = read_word(stream, found.place.start, found.place.turn);
    const float word = found.word.log_ratio;
    if (found.is_idle()) {
        found.support = std::min(found.support, zeros_per_word * std::max(word, 0.F));
        found.content = word > word_of_zeros ? frame_content::data : found.content;
    }
    found.support = d_word_support(word + found.support);
}

decoded_frames frame_reader::read(const soft_stream& stream,
                                  alignment first,
                                  std::size_t count,
                                  effort how,
                                  std::uint8_t* codewords)
{
    const position n = d_layout.codeword_length();
    decoded_frames found(count);
    bool needs_codewords = !d_code->is_polar();
    d_llrs.resize(count * n);
    for (std::size_t at = 0; at < count; ++at, first = d_layout.next(first)) {
        found[at].place = first;
        stream.read(first.start, n, first.turn, &d_llrs[at * n]);
        found[at].frame = scale(&d_llrs[at * n], n);
        needs_codewords = needs_codewords || found[at].frame.pulse_limit > 0;
    }
    if (codewords == nullptr && needs_codewords) {
        d_codewords.resize(count * n);
        codewords = d_codewords.data();
    }
    decode(how == effort::thorough ? d_thorough : d_quick, count, codewords);
    for (std::size_t at = 0; at < count; ++at) {
        decoded_frame& each = found[at];
        take_status(at, each);
        const float mean = each.frame.mean > 0 ? d_working_llr : 0;
        const idle_pattern idle = likeliest_idle(&d_llrs[at * n], n, mean);
        each.content = content_of(at, idle, mean);
        if (how == effort::as_needed &&
            (!each.is_codeword() || each.content == frame_content::fill)) {
            d_thorough.decode(&d_llrs[at * n],
                              1,
                              { nullptr, advanced(codewords, at * n), &d_status[at] });
            take_status(at, each);
            each.content = content_of(at, idle, mean);
        }
        if (each.is_idle() && idle.metric < each.frame.metric + d_idle_allowance) {
            each.idle_byte = idle.byte;
        }
        if (each.frame.pulse_limit > 0 && each.ok) {
            count_pulses(stream, codewords + at * n, each);
        }
        if (!d_code->is_polar()) {
            const auto against = [&](std::size_t bit) {
                return codewords[bit] != 0 ? -d_llrs[bit] : d_llrs[bit];
            };
            each.against_ends = { against(at * n), against(at * n + n - 1) };
        }
        if (d_code->k() == d_code->n()) { // with no checks, a frame says nothing
            each.frame.log_ratio = 0;
        }
        const bool is_fill = each.content == frame_content::fill && d_is_idle_rare;
        each.support = each.ok && !is_fill ? d_frame_support(each.frame.log_ratio)
                                           : d_frame_support.floor();
        if (d_layout.word_before(each.place) > 0) {
            add_word(stream, each);
        }
        each.support_for_place =
            each.is_idle() && d_is_idle_rare ? std::min(each.support, 0.F) : each.support;
    }
    return found;
}

fit frame_reader::read_word(const soft_stream& stream, position end, rotation turn)
{
    const std::vector<std::uint8_t>& word = d_layout.word();
    const auto length = static_cast<position>(word.size());
    d_stretch.resize(length);
    stream.read(end - length, length, turn, d_stretch.data());
    fit found = scale(d_stretch.data(), length);
    double uncertainty = 0;
    for (position at = 0; at < length; ++at) {
        const float wrongness = d_stretch[at] * static_cast<float>(1 - 2 * word[at]);
        found.metric += std::max(wrongness, 0.F);
        found.errors += wrongness > 0 ? 1 : 0;
        uncertainty += uncertainty_of(wrongness);
    }
    found.log_ratio = static_cast<float>(static_cast<double>(length) -
                                         (found.metric + uncertainty) / nats_per_bit);
    return found;
}

const std::vector<float>&
frame_reader::scan(const soft_stream& stream, position first, rotation turn)
{
    const position n = d_layout.codeword_length();
    d_stretch.resize(2 * n - 1);
    stream.read(first, 2 * n - 1, turn, d_stretch.data());
    scale(d_stretch.data(), 2 * n - 1);
    d_log_ratios.clear();
    const position batch = std::max<position>(scan_batch_values / n, 1);
    for (position done = 0; done < n; done += batch) {
        const position count = std::min(batch, n - done);
        d_llrs.resize(count * n);
        for (position at = 0; at < count; ++at) {
            std::copy_n(&d_stretch[done + at], n, &d_llrs[at * n]);
        }
        decode(d_quick, count, nullptr);
        for (position at = 0; at < count; ++at) {
            const float log_ratio = log_ratio_of(at);
            const auto is_idle = [&] {
                const float* const llrs = &d_llrs[at * n];
                const float mean =
                    mean_of(llrs, n, [](float llr) { return std::abs(llr); });
                return content_of(at, likeliest_idle(llrs, n, mean), mean) !=
                       frame_content::data;
            };
            d_log_ratios.push_back(
                log_ratio > 0 && d_is_idle_rare && is_idle() ? 0 : log_ratio);
        }
    }
    return d_log_ratios;
}

bool frame_reader::confuses(position start, rotation sent, rotation taken)
{
    // A code that can tell the rotation fails each probe at least half of the time, so it
    // passes them all with a probability of at most 2^-32.
    constexpr std::size_t probes = 32;
    const position n = d_layout.codeword_length();
    std::vector<std::uint8_t> payload(d_code->k());
    std::vector<std::uint8_t> codeword(n);
    std::uint64_t counter = 0;
    for (std::size_t probe = 0; probe < probes; ++probe) {
        // A swap reaches into the frames on either side, and those of an odd length start
        // at both places in a symbol.
        const position first = start + n * static_cast<position>(probe % 2);
        soft_stream stream(first - n - 1, first + 2 * n + 1);
        for (const position at : { first - n, first, first + n }) {
            std::generate(
                payload.begin(), payload.end(), [&] { return hashed(++counter); });
            d_code->encode(payload.data(), 1, codeword.data());
            stream.write(at, n, sent, codeword.data());
        }
        const decoded_frame turned =
            read(stream, { first, 0, taken }, 1, effort::quick).front();
        if (!turned.ok || turned.frame.errors > 0) {
            return false;
        }
    }
    return true;
}

} // namespace gr::gcd::sync
