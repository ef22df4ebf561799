// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_reader.h"

#include "core/decoding/outputs.h"
#include "core/polar/engines.h"
#include "core/support/numbers.h"
#include "core/support/soft_values.h"

#include <array>
#include <cfloat>
#include <numeric>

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

//! Keeps several partial sums, so that it vectorises and rounds alike on every CPU.
template <typename Term>
float mean_of(const float* values, position count, Term term)
{
    constexpr position lanes = 8;
    std::array<float, lanes> sums{};
    position at = 0;
    for (; at + lanes <= count; at += lanes) {
        for (position lane = 0; lane < lanes; ++lane) {
            sums[lane] += term(values[at + lane]);
        }
    }
    for (; at < count; ++at) {
        sums[0] += term(values[at]);
    }
    return std::accumulate(sums.begin(), sums.end(), 0.F) / static_cast<float>(count);
}

} // namespace

float support_from(float log_ratio, float floor)
{
    const float found = log_ratio + std::log2(1 - std::exp2(floor));
    return std::max(found, floor) +
           static_cast<float>(uncertainty_of((found - floor) * nats_per_bit) /
                              nats_per_bit);
}

frame_reader::frame_reader(gcd::code::sptr code, stream_layout layout)
    : d_code(std::move(code)),
      d_layout(std::move(layout)),
      d_working_llr(working_llr_of(*d_code)),
      // If all the frames after a sync word fail, they take one bit off its support, so
      // the word alone can still support the alignment.
      d_frame_floor(-1 / static_cast<float>(d_layout.frames_per_word())),
      d_quick(d_code, options_for(*d_code, true)),
      d_thorough(d_code, options_for(*d_code, false))
{
}

fit frame_reader::scale(float* values, position count) const
{
    fit found;
    found.mean = mean_of(values, count, [](float value) { return std::abs(value); });
    const float gain = found.mean < FLT_MIN * 100 ? 0 : d_working_llr / found.mean;
    std::transform(values, values + count, values, [=](float x) { return gain * x; });
    found.mean_square = mean_of(values, count, [](float llr) { return llr * llr; }) /
                        (d_working_llr * d_working_llr);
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

decoded_frames frame_reader::read(const soft_stream& stream,
                                  alignment first,
                                  std::size_t count,
                                  effort how,
                                  std::uint8_t* codewords)
{
    const position n = d_layout.codeword_length();
    decoded_frames found(count);
    d_llrs.resize(count * n);
    for (std::size_t at = 0; at < count; ++at, first = d_layout.next(first)) {
        found[at].place = first;
        stream.read(first.start, n, first.turn, &d_llrs[at * n]);
        found[at].frame = scale(&d_llrs[at * n], n);
    }
    if (codewords == nullptr && !d_code->is_polar()) {
        d_codewords.resize(count * n);
        codewords = d_codewords.data();
    }
    decode(how == effort::thorough ? d_thorough : d_quick, count, codewords);
    for (std::size_t at = 0; at < count; ++at) {
        decoded_frame& each = found[at];
        take_status(at, each);
        if (how == effort::as_needed && !each.is_codeword()) {
            d_thorough.decode(&d_llrs[at * n],
                              1,
                              { nullptr, advanced(codewords, at * n), &d_status[at] });
            take_status(at, each);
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
        each.support =
            each.ok ? support_from(each.frame.log_ratio, d_frame_floor) : d_frame_floor;
        if (d_layout.word_before(each.place) > 0) {
            each.word = read_word(stream, each.place.start, each.place.turn);
            each.support = support_from(each.word.log_ratio + each.support, word_floor);
        }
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
            d_log_ratios.push_back(log_ratio_of(at));
        }
    }
    return d_log_ratios;
}

bool frame_reader::is_blind_to(rotation turn)
{
    // A code that can tell the rotation fails each probe at least half of the time, so it
    // passes them all with a probability of at most 2^-32.
    constexpr std::size_t probes = 32;
    const position n = d_layout.codeword_length();
    std::vector<std::uint8_t> payload(d_code->k());
    std::vector<std::uint8_t> codeword(n);
    soft_stream sent(0, n);
    std::uint64_t counter = 0;
    for (std::size_t probe = 0; probe < probes; ++probe) {
        std::generate(payload.begin(), payload.end(), [&] { return hashed(++counter); });
        d_code->encode(payload.data(), 1, codeword.data());
        sent.write(0, n, {}, codeword.data());
        const decoded_frame turned = read(sent, { 0, 0, turn }, 1, effort::quick).front();
        if (!turned.ok || turned.frame.errors > 0) {
            return false;
        }
    }
    return true;
}

} // namespace gr::gcd::sync
