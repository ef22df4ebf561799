// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/mode_s/decoder.h"

#include "core/support/numbers.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

constexpr std::uint32_t mode_s_polynomial = 0x1FFF409;
constexpr std::size_t parity_bits = 24;
constexpr bit_span format_field{ 0, 5 };
constexpr bit_span address_field{ 8, 24 };
constexpr unsigned all_call_reply = 11;
//! A DF11 adds the interrogator's code to its parity: 16 II codes and 64 values for SI.
constexpr std::uint32_t interrogator_codes = 80;
constexpr std::array<unsigned, 9> downlink_formats{ 17, 18, 11, 0, 4, 5, 16, 20, 21 };

constexpr double seconds_remembered = 60;
//! In bits: the defaults of repair_options. docs/listening.md, "Wrong frames", gives the
//! share of wrong frames that they allow.
constexpr double mode_s_min_evidence = 14;
constexpr double mode_s_new_sender_margin = 3;
//! In nats: how much less likely a format may make the word before the rest of its cost
//! is taken off the log ratio. More repairs more formats, and passes more false frames.
//! Tuned by trial.
constexpr double free_format_cost = 2;
//! In nats: a format, or a known address, that costs this much is not tried. Higher
//! limits take more time to find a few more frames. Tuned by trial.
constexpr double most_format_cost = 6;
constexpr double most_address_cost = 12;
//! A known address is considered only if it differs from the received one in at most this
//! many bits. That spares working out the cost of most addresses.
constexpr int most_address_errors = 6;
//! In bits: how much likelier a frame must be than another one that is valid too.
constexpr double lead_over_rivals = 7;
//! The prior of a DF11's interrogator code: 0, any of those heard, or any other. The
//! split was tuned by trial. They sum to 1, so noise still reaches a log ratio of T with
//! a probability of at most 2^-T.
constexpr double zero_code_chance = 0.5;
constexpr double known_code_chance = 0.375;
constexpr double new_code_chance = 0.125;
//! When rivals are compared, a new code's odds are multiplied by this as well. The radars
//! in range are few, and have soon all been heard. Tuned by trial.
constexpr double new_interrogator_odds = 1. / 16;
//! In bits: the uncertainty that pinning format and address may still remove. More spends
//! time on hopeless candidates, and less loses frames. Tuned by trial.
constexpr double pinnable_uncertainty = 4;
//! Bounds the time that one search of a hypothesis takes.
constexpr std::size_t most_guesses = 2048;

std::size_t bits_in(unsigned format)
{
    return format < 16 ? short_frame_bits : long_frame_bits;
}

//! The other formats only add the address to their parity.
bool sends_address(unsigned format)
{
    return format == all_call_reply || format == 17 || format == 18;
}

double format_cost(const bit_chain& chain, const bit_chain::signs& word, unsigned format)
{
    return chain.cost_of(word, format_field.first, format_field.count, format);
}

std::uint32_t field_of(const bit_chain::signs& word, bit_span field)
{
    std::uint32_t value = 0;
    for (std::size_t at = field.first; at < field.first + field.count; ++at) {
        value = value << 1 | static_cast<std::uint32_t>(word[at] > 0);
    }
    return value;
}

std::vector<std::uint8_t> bytes_of(const bit_chain::signs& word)
{
    std::vector<std::uint8_t> bytes(word.size() / 8);
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        bytes[at] = field_of(word, { 8 * at, 8 });
    }
    return bytes;
}

//! Clears the lowest one repeatedly, since not every CPU has a fast population count.
bool has_few_ones(std::uint64_t errors)
{
    for (int removed = 0; removed < most_address_errors; ++removed) {
        errors &= errors - 1;
    }
    return errors == 0;
}

bit_chain::signs inverted(bit_chain::signs word, const std::vector<bit_chain::run>& runs)
{
    for (const bit_chain::run& run : runs) {
        for (std::size_t bit = run.first; bit < run.end; ++bit) {
            word[bit] *= -1;
        }
    }
    return word;
}

bool any_touch(const std::vector<bit_chain::run>& runs)
{
    for (std::size_t one = 0; one < runs.size(); ++one) {
        for (std::size_t other = 0; other < one; ++other) {
            if (runs[one].first <= runs[other].end &&
                runs[other].first <= runs[one].end) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

void mode_s_decoder::hypothesis::pin(bit_span field, std::uint32_t value)
{
    chain.pin(field.first, field.count, value);
    if (field_of(word, field) != value) {
        word = chain.likeliest();
    }
}

mode_s_decoder::mode_s_decoder(const repair_options& options)
    : d_rules(options, mode_s_min_evidence, mode_s_new_sender_margin)
{
    std::uint32_t power = 1;
    for (std::size_t bit = long_frame_bits; bit-- > 0;) {
        d_tail_remainders.at(bit) = d_tail_remainders.at(bit + 1) ^ power;
        power <<= 1;
        power ^= power >> parity_bits != 0 ? mode_s_polynomial : 0;
    }
}

mode_s_decoder::possible_lengths
mode_s_decoder::possible_lengths_of(const bit_chain& head) const
{
    const bit_chain::signs word = head.likeliest();
    possible_lengths found;
    if (head.uncertainty(word) / nats_per_bit >
        parity_bits - d_rules.least_log_ratio() + pinnable_uncertainty) {
        return found;
    }
    for (const unsigned format : downlink_formats) {
        if (format_cost(head, word, format) < most_format_cost) {
            (bits_in(format) == short_frame_bits ? found.may_be_short
                                                 : found.may_be_long) = true;
        }
    }
    return found;
}

std::optional<found_frame> mode_s_decoder::decode(const bit_chain& chain)
{
    const bit_chain::signs received = chain.likeliest();
    for (const unsigned format : downlink_formats) {
        const double cost = bits_in(format) == chain.size()
                                ? format_cost(chain, received, format)
                                : HUGE_VAL;
        if (cost >= most_format_cost ||
            (!sends_address(format) && d_aircraft.all().empty())) {
            continue;
        }
        const double excess_bits = std::max(cost - free_format_cost, 0.) / nats_per_bit;
        hypothesis tried{ chain, received, format, parity_bits - excess_bits };
        tried.pin(format_field, format);
        const auto known =
            sends_address(format) ? likeliest_aircraft(chain, received) : std::nullopt;
        if (known) {
            hypothesis from_known = tried;
            from_known.pin(address_field, *known);
            if (auto frame = accept(from_known, received)) {
                return frame;
            }
        }
        if (auto frame = accept(tried, received)) {
            return frame;
        }
    }
    return std::nullopt;
}

void mode_s_decoder::set_time(double seconds)
{
    d_seconds = seconds;
    d_aircraft.forget_before(seconds - seconds_remembered);
    d_interrogators.forget_before(seconds - seconds_remembered);
}

std::optional<std::uint32_t>
mode_s_decoder::likeliest_aircraft(const bit_chain& chain,
                                   const bit_chain::signs& word) const
{
    const std::uint32_t received = field_of(word, address_field);
    if (d_aircraft.has(received)) {
        return received;
    }
    std::optional<std::uint32_t> best;
    double least = most_address_cost;
    for (const auto& [address, time] : d_aircraft.all()) {
        if (has_few_ones(address ^ received)) {
            const double cost =
                chain.cost_of(word, address_field.first, address_field.count, address);
            best = cost < least ? address : best;
            least = std::min(cost, least);
        }
    }
    return best;
}

std::uint32_t mode_s_decoder::remainder_of(const bit_chain::run& run,
                                           std::size_t bits) const
{
    const std::size_t unsent = long_frame_bits - bits;
    return d_tail_remainders[unsent + run.first] ^ d_tail_remainders[unsent + run.end];
}

//! The prior of a remainder. Over all of them it sums to at most 1.
double mode_s_decoder::chance_of(unsigned format, std::uint32_t remainder) const
{
    if (!sends_address(format)) {
        return d_aircraft.has(remainder)
                   ? 1. / static_cast<double>(d_aircraft.all().size())
                   : 0;
    }
    if (format != all_call_reply || remainder >= interrogator_codes) {
        return remainder == 0 ? 1 : 0;
    }
    if (d_interrogators.has(remainder)) {
        return known_code_chance / static_cast<double>(d_interrogators.all().size());
    }
    return remainder == 0 ? zero_code_chance : new_code_chance / interrogator_codes;
}

template <typename Visit>
void mode_s_decoder::for_each_valid_word(const hypothesis& tried,
                                         double most,
                                         double least,
                                         Visit goes_on_after)
{
    const bit_chain::signs& word = tried.word;
    const auto addresses =
        static_cast<double>(sends_address(tried.format) ? 1 : d_aircraft.all().size());
    const auto heaviest =
        static_cast<float>((most - std::log2(addresses) - least) * nats_per_bit);
    if (heaviest < 0) {
        return;
    }
    std::uint32_t received = 0;
    for (bit_chain::run one{ 0, 0, 1 }; one.first < word.size(); one.first = one.end++) {
        received ^=
            remainder_of(one, word.size()) * static_cast<int>(word[one.first] > 0);
    }
    const std::vector<bit_chain::run> runs = tried.chain.runs(word, heaviest);
    std::vector<bit_chain::run> guess;
    d_patterns.reset(0, runs.size());
    do {
        std::uint32_t remainder = received;
        d_patterns.for_each_rank(d_patterns.visited() - 1, [&](std::size_t rank) {
            remainder ^= remainder_of(runs[rank], word.size());
        });
        const double chance = chance_of(tried.format, remainder);
        if (chance == 0) {
            continue;
        }
        guess.clear();
        d_patterns.for_each_rank(d_patterns.visited() - 1,
                                 [&](std::size_t rank) { guess.push_back(runs[rank]); });
        const double log_ratio =
            most - d_patterns.current().weight / nats_per_bit + std::log2(chance);
        if (!any_touch(guess) &&
            !goes_on_after(valid_word{ inverted(word, guess), remainder, log_ratio })) {
            return;
        }
    } while (d_patterns.visited() < most_guesses &&
             d_patterns.advance([&](std::size_t rank) { return runs[rank].weight; },
                                heaviest));
}

std::optional<mode_s_decoder::valid_word> mode_s_decoder::search(const hypothesis& tried)
{
    const double most =
        tried.log_ratio - tried.chain.uncertainty(tried.word) / nats_per_bit;
    std::optional<valid_word> best;
    for_each_valid_word(
        tried, most, d_rules.least_log_ratio(), [&](const valid_word& found) {
            best = found.log_ratio >= d_rules.least_log_ratio() ? std::optional(found)
                                                                : best;
            return !best;
        });
    if (!best) {
        return std::nullopt;
    }
    // A second search sums the odds of the rivals. It needs many more guesses, but runs
    // only once a frame has been found.
    const auto odds_of = [&](const valid_word& found) {
        const bool is_new_code = tried.format == all_call_reply && found.remainder != 0 &&
                                 !d_interrogators.has(found.remainder);
        return std::exp2(found.log_ratio) * (is_new_code ? new_interrogator_odds : 1);
    };
    double all_odds = 0;
    for_each_valid_word(
        tried, most, best->log_ratio - lead_over_rivals, [&](const valid_word& found) {
            all_odds += odds_of(found);
            best = found.log_ratio > best->log_ratio ? found : *best;
            return true;
        });
    const double odds = odds_of(*best);
    return all_odds - odds <= odds * std::exp2(-lead_over_rivals) ? best : std::nullopt;
}

std::optional<found_frame> mode_s_decoder::accept(const hypothesis& tried,
                                                  const bit_chain::signs& received)
{
    const std::optional<valid_word> found = search(tried);
    if (!found) {
        return std::nullopt;
    }
    found_frame frame{ bytes_of(found->word) };
    frame.log_ratio = found->log_ratio;
    for (std::size_t bit = 0; bit < received.size(); ++bit) {
        frame.corrected += received[bit] != found->word[bit] ? 1 : 0;
    }
    const bool is_sent = sends_address(tried.format);
    const std::uint32_t address =
        is_sent ? value_of(address_field, frame.bytes) : found->remainder;
    frame.address = address;
    // An address that only the parity gives never counts as known: it may be a new
    // aircraft's that the repair has turned into a known one's.
    const bool is_known = is_sent && d_aircraft.has(address);
    const bool is_believed = found->remainder == 0 || d_aircraft.has(address);
    if (address == 0 || !is_believed ||
        !d_rules.accepts(frame.log_ratio, frame.corrected, is_known)) {
        return std::nullopt;
    }
    if (is_sent) {
        d_aircraft.add(address, d_seconds);
    }
    if (is_sent && found->remainder != 0) {
        d_interrogators.add(found->remainder, d_seconds);
    }
    return frame;
}

} // namespace gr::gcd::radio
