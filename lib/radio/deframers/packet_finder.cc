// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/llr_decoder.h"
#include "core/guessing/pattern_tree.h"
#include "core/support/numbers.h"
#include "core/support/soft_values.h"
#include "core/support/stream_window.h"
#include "radio/deframers/channel_errors.h"
#include "radio/deframers/frame_finder.h"
#include "radio/deframers/frame_judge.h"
#include "radio/deframers/layout_watch.h"
#include "radio/deframers/packet_layout.h"
#include "radio/deframers/scaled_bits.h"
#include "radio/deframers/work_budget.h"

#include <gnuradio/gcd/decoder.h>

#include <deque>
#include <map>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! A damaged length field is tried as up to this many values, each of which costs a
//! decode. Guesses that weigh as much as the second figure, in nats, are left out.
constexpr std::size_t most_length_guesses = 8;
constexpr float heaviest_length_guess = 8;
//! Each packet length has its own decoder, and this bounds their memory.
constexpr std::size_t most_kept_decoders = 64;
//! Bounds the time that a long CRC may spend on a hopeless packet.
constexpr std::uint64_t most_queries = 4096;
//! It only has to outweigh any error pattern that the decoder tries.
constexpr float certain_llr = 1000;
//! In bits: the default of repair_options, beside a min_evidence of half the CRC.
constexpr double packet_new_sender_margin = 1;
//! In bits. If sync word and CRC together reach this log ratio, the eye need not be
//! open: noise passes both less than once a day at 9600 baud.
constexpr double log_ratio_without_eye = 30;
//! In bits: taken off the log ratio when errors come in pairs. Most CRCs spend one check
//! on overall parity, which no pair changes, and the rest of CRC-16 misses some patterns
//! of three pairs. Tuned on made GMSK.
constexpr double checks_lost_to_pairs = 3;
//! For each true sync word, about so many places in other bits, of either sign, might be
//! taken for one.
constexpr double places_for_a_false_sync = 1024;

// Rough costs, in the steps of work_budget.
constexpr std::size_t steps_to_check_a_bit = 4;
constexpr std::size_t steps_to_query = 128;
constexpr std::size_t steps_to_weigh_a_bit = 128;
constexpr std::size_t steps_to_prepare_a_bit = 256;

//! -log2 of the chance that \p length random signs differ from a word in just so many
//! places: length - log2(length choose errors).
double rarity_of_match(std::size_t length, std::size_t errors)
{
    auto bits = static_cast<double>(length);
    for (std::size_t error = 0; error < errors; ++error) {
        bits -= std::log2(static_cast<double>(length - error) /
                          static_cast<double>(error + 1));
    }
    return bits;
}

class packet_finder : public frame_finder<float>
{
public:
    packet_finder(const packet_format& format,
                  const repair_options& options,
                  std::function<void()> on_wrong_layout)
        : d_layout(format),
          d_judge(options,
                  static_cast<double>(d_layout.crc_bits) / 2,
                  packet_new_sender_margin,
                  format.sender),
          d_on_wrong_layout(std::move(on_wrong_layout)),
          d_watch(d_layout.sync.size(), d_layout.whitening.size())
    {
        for (const std::uint8_t bit : d_layout.sync) {
            d_sync = d_sync << 1 | bit;
            d_sync_mask = d_sync_mask << 1 | 1;
        }
    }

    void feed(const float* in, std::size_t count, found_frames& out) override
    {
        for (std::size_t at = 0; at < count; ++at) {
            d_soft.push_back(sanitised(in[at]));
            d_budget.add_item();
            d_latest = d_latest << 1 | (in[at] > 0 ? 1 : 0);
            while (!d_waiting.empty() && d_waiting.begin()->first == now()) {
                const candidate due = d_waiting.extract(d_waiting.begin()).mapped();
                if (due.length == 0) {
                    guess_lengths(due);
                } else {
                    receive(due, out);
                }
            }
            look_for_sync();
            watch_layout();
        }
        d_soft.keep_latest(static_cast<stream_position>(
            d_layout.sync.size() +
            std::max(d_layout.whitening.size(), layout_watch::bits_after)));
    }

    void finish(found_frames& /*out*/) override
    {
        report_layout(std::numeric_limits<stream_position>::max());
    }

private:
    using priority = work_budget::priority;

    struct candidate {
        stream_position start; //!< after the sync word
        bool inverted;
        std::size_t sync_errors;
        std::size_t length;      //!< 0 until the length field is in
        std::uint64_t field = 0; //!< what that field is taken to be
        bool is_field_guessed = false;

        priority kind() const
        {
            return sync_errors == 0 && !is_field_guessed ? priority::likely
                                                         : priority::unlikely;
        }
    };

    stream_position now() const { return d_soft.end(); }

    void look_for_sync()
    {
        const std::size_t bits = d_layout.sync.size();
        const std::size_t wrong = __builtin_popcountll((d_latest ^ d_sync) & d_sync_mask);
        const bool inverted = d_layout.format.either_sign && wrong > bits / 2;
        const std::size_t errors = inverted ? bits - wrong : wrong;
        if (now() < static_cast<stream_position>(bits)) {
            return;
        }
        const candidate next{ now(), inverted, errors, d_layout.format.length };
        if (errors <= d_layout.sync_errors) {
            wait_for(next);
        }
        if (errors <= 1) {
            d_watched.push_back(next);
        }
    }

    void watch_layout()
    {
        if (!d_watched.empty() &&
            now() - d_watched.front().start == layout_watch::bits_after) {
            const candidate& word = d_watched.front();
            d_watch.add_word(sync_word_of(word), word.sync_errors == 0, now());
            d_watched.pop_front();
        }
        report_layout(now());
    }

    void report_layout(stream_position time)
    {
        if (d_watch.has_news(time) && d_on_wrong_layout) {
            d_on_wrong_layout();
        }
    }

    const float* sync_word_of(const candidate& packet) const
    {
        return &d_soft[packet.start - static_cast<stream_position>(d_layout.sync.size())];
    }

    void wait_for(const candidate& next)
    {
        const std::size_t bits = next.length == 0 ? 8 * d_layout.header_bytes
                                                  : 8 * next.length + d_layout.crc_bits;
        d_waiting.emplace(next.start + static_cast<stream_position>(bits), next);
    }

    bool is_flipped(const candidate& packet, std::size_t bit) const
    {
        return (d_layout.whitening[bit] != 0) != packet.inverted;
    }

    //! The hard decisions from the end of the sync word on, with inversion and
    //! whitening undone.
    std::vector<std::uint8_t> signs_of(const candidate& packet) const
    {
        std::vector<std::uint8_t> bits(now() - packet.start);
        const float* const soft = &d_soft[packet.start];
        for (std::size_t at = 0; at < bits.size(); ++at) {
            bits[at] = (soft[at] > 0) != is_flipped(packet, at) ? 1 : 0;
        }
        return bits;
    }

    struct scaled_packet : scaled_bits {
        using scaled_bits::scaled_bits;

        //! That the sync word is other bits that resemble it, or the length is wrong.
        double odds_of_no_packet = places_for_a_false_sync;
    };

    //! The same bits as LLRs. The sync word helps to estimate their scale.
    scaled_packet llrs_of(const candidate& packet)
    {
        const auto sync = static_cast<std::ptrdiff_t>(d_layout.sync.size());
        scaled_packet scaled(sync_word_of(packet), now() - packet.start + sync);
        d_budget.spend(work_budget::steps_to_scale * scaled.llrs.size());
        for (std::size_t at = 0; at < d_layout.sync.size(); ++at) {
            const float sign = (d_layout.sync[at] != 0) != packet.inverted ? 1 : -1;
            scaled.odds_of_no_packet *= (1 + std::exp(-sign * scaled.llrs[at])) / 2;
        }
        scaled.llrs.erase(scaled.llrs.begin(), scaled.llrs.begin() + sync);
        for (std::size_t at = 0; at < scaled.llrs.size(); ++at) {
            scaled.llrs[at] *= is_flipped(packet, at) ? -1 : 1;
        }
        return scaled;
    }

    //! Puts the bytes of the CRC at the \p end of a packet in its definition's order.
    template <typename Value>
    void unswap_crc(Value* end) const
    {
        Value* low = end - d_layout.crc_bits;
        for (Value* high = end - 8; d_layout.format.crc_swapped && low < high;
             low += 8, high -= 8) {
            std::swap_ranges(low, low + 8, high);
        }
    }

    bool passes_crc(const candidate& packet, std::vector<std::uint8_t>& bits)
    {
        unswap_crc(bits.data() + bits.size());
        d_budget.spend(steps_to_check_a_bit * bits.size());
        return d_layout.passes_crc(bits.data(), packet.length);
    }

    //! The bit of the length field's value that is sent at \p index within it.
    std::uint64_t field_bit(std::size_t index) const
    {
        const packet_format& format = d_layout.format;
        return 1U << (format.lsb_first ? index : format.length_field.count - 1 - index);
    }

    void guess_lengths(candidate packet)
    {
        if (!d_budget.allows(packet.kind())) {
            return;
        }
        const bit_span span = d_layout.format.length_field;
        const std::vector<std::uint8_t> signs = signs_of(packet);
        const scaled_packet scaled = llrs_of(packet);
        const auto weight_at = [&](std::size_t index) {
            return std::abs(scaled.llrs[span.first + index]);
        };
        std::vector<std::size_t> weakest(span.count);
        std::iota(weakest.begin(), weakest.end(), 0);
        std::sort(weakest.begin(), weakest.end(), [&](std::size_t a, std::size_t b) {
            return weight_at(a) < weight_at(b);
        });
        std::uint64_t hard = 0;
        for (std::size_t index = 0; index < span.count; ++index) {
            hard |= signs[span.first + index] != 0 ? field_bit(index) : 0;
        }
        d_patterns.reset(0, d_judge.rules().repairs() ? span.count : 0);
        do {
            packet.field = hard;
            d_patterns.for_each_rank(d_patterns.visited() - 1, [&](std::size_t rank) {
                packet.field ^= field_bit(weakest[rank]);
            });
            packet.is_field_guessed = packet.field != hard;
            if (const auto length = d_layout.length_for(packet.field)) {
                packet.length = *length;
                wait_for(packet);
            }
        } while (
            d_patterns.visited() < most_length_guesses &&
            d_patterns.advance([&](std::size_t rank) { return weight_at(weakest[rank]); },
                               heaviest_length_guess));
    }

    llr_decoder& decoder_for(std::size_t length)
    {
        if (d_decoders.size() >= most_kept_decoders && d_decoders.count(length) == 0) {
            d_decoders.clear();
        }
        std::unique_ptr<llr_decoder>& kept = d_decoders[length];
        if (!kept) {
            d_budget.spend(steps_to_prepare_a_bit * 8 * length);
            decoder_options options;
            options.max_queries = most_queries;
            kept = std::make_unique<llr_decoder>(d_layout.code_for(length), options);
        }
        return *kept;
    }

    //! Makes the length field certain. The result's log ratio is reduced by the
    //! uncertainty of that field, and of the bits that the CRC does not cover.
    found_frame pin_header(const candidate& packet, scaled_packet& scaled) const
    {
        std::vector<float>& llrs = scaled.llrs;
        found_frame frame;
        const bit_span span = d_layout.format.length_field;
        for (std::size_t index = 0; index < span.count; ++index) {
            float& llr = llrs[span.first + index];
            const float sign = (packet.field & field_bit(index)) != 0 ? 1 : -1;
            frame.corrected += sign * llr < 0 ? 1 : 0;
            frame.log_ratio -=
                (uncertainty_of(llr) + std::max(-sign * llr, 0.F)) / nats_per_bit;
            llr = sign * certain_llr;
        }
        for (std::size_t at = 0; at < 8 * d_layout.uncovered_bytes; ++at) {
            frame.log_ratio -= uncertainty_of(llrs[at]) / nats_per_bit;
        }
        scaled.odds_of_no_packet =
            (1 + scaled.odds_of_no_packet) * std::exp2(-frame.log_ratio) - 1;
        return frame;
    }

    void receive(const candidate& packet, found_frames& out)
    {
        // Packets do not overlap, unless one carries a whole other one, which ends first.
        const bool overlaps = packet.start < d_taken_up_to;
        if ((!overlaps || packet.start < d_taken_from) && !take_undamaged(packet, out) &&
            !overlaps) {
            repair(packet, out);
        }
    }

    //! Checks the hard decisions as a plain receiver does. Returns
    //! whether the CRC passed.
    bool take_undamaged(const candidate& packet, found_frames& out)
    {
        if (packet.is_field_guessed || !d_budget.allows(packet.kind())) {
            return false;
        }
        std::vector<std::uint8_t> bits = signs_of(packet);
        if (!passes_crc(packet, bits)) {
            return false;
        }
        found_frame frame;
        frame.log_ratio = static_cast<double>(d_layout.crc_bits);
        // Noise fits a damaged sync word far more often than a whole one.
        const double with_sync_word =
            frame.log_ratio + rarity_of_match(d_layout.sync.size(), packet.sync_errors);
        const scaled_packet scaled = llrs_of(packet);
        const frame_doubt doubt = doubt_of_signs(scaled.llrs);
        const bool beats_chance =
            1 - doubt.chance_of_damage > std::exp2(-frame.log_ratio);
        if (packet.sync_errors == 0 || with_sync_word >= log_ratio_without_eye ||
            (scaled.has_open_eye && beats_chance)) {
            accept(packet, bits, frame, doubt, out);
        }
        return true;
    }

    void repair(const candidate& packet, found_frames& out)
    {
        // Every repair counts as unlikely, to keep the reserve for undamaged packets.
        if (!d_judge.rules().repairs() || !d_budget.allows(priority::unlikely)) {
            return;
        }
        scaled_packet scaled = llrs_of(packet);
        if (!scaled.has_open_eye) {
            return;
        }
        if (!packet.is_field_guessed) {
            d_judge.note_failure(density_of_crc_words *
                                 std::exp2(-static_cast<double>(d_layout.crc_bits)));
        }
        // A transmitter that switches off at once leaves loud noise in its last bit.
        scaled.llrs.back() /= 2;
        const bool has_pairs = errors_come_in_pairs(scaled.llrs);
        found_frame frame = pin_header(packet, scaled);
        const auto bits = has_pairs ? guess_pairs(packet, scaled.llrs, frame)
                                    : decode(packet, scaled.llrs, frame);
        if (bits) {
            accept(packet, *bits, frame, doubt_of(packet, *bits, scaled), out);
        }
    }

    //! Guesses errors in adjacent pairs, to which a decoder of independent bits would
    //! give twice their true weight.
    std::optional<std::vector<std::uint8_t>> guess_pairs(const candidate& packet,
                                                         const std::vector<float>& llrs,
                                                         found_frame& frame)
    {
        const std::size_t uncovered = 8 * d_layout.uncovered_bytes;
        std::vector<std::uint8_t> bits(llrs.size());
        const auto passes = [&](const error_pattern& errors) {
            std::transform(
                llrs.begin(), llrs.end(), bits.begin(), [](float x) { return x > 0; });
            for (const std::size_t at : errors) {
                bits[uncovered + at] ^= 1;
            }
            return passes_crc(packet, bits);
        };
        std::uint64_t queries = 0;
        const auto may_go_on = [&] {
            return ++queries < most_queries && d_budget.allows(priority::unlikely);
        };
        const std::optional<passed_guess> found =
            guess_errors({ &llrs[uncovered], llrs.data() + llrs.size() },
                         frame.log_ratio + static_cast<double>(d_layout.crc_bits) -
                             checks_lost_to_pairs,
                         d_judge.rules().least_log_ratio(),
                         passes,
                         may_go_on);
        if (!found) {
            return std::nullopt;
        }
        frame.corrected += found->corrected;
        frame.log_ratio = found->log_ratio;
        return bits;
    }

    std::optional<std::vector<std::uint8_t>>
    decode(const candidate& packet, std::vector<float> llrs, found_frame& frame)
    {
        unswap_crc(llrs.data() + llrs.size());
        const std::size_t uncovered = 8 * d_layout.uncovered_bytes;
        double most = frame.log_ratio + static_cast<double>(d_layout.crc_bits);
        for (std::size_t at = uncovered; at < llrs.size(); ++at) {
            most -= uncertainty_of(llrs[at]) / nats_per_bit;
        }
        if (most < d_judge.rules().least_log_ratio()) {
            return std::nullopt; // and no decoder has to be made for this length
        }

        std::vector<std::uint8_t> bits(8 * packet.length);
        std::transform(
            llrs.data(), &llrs[uncovered], bits.data(), [](float x) { return x > 0; });
        frame_status status;
        llr_decoder& decoding = decoder_for(packet.length);
        const float* const covered = &llrs[uncovered];
        decoding.decode_down_to(d_judge.rules().least_log_ratio(),
                                covered,
                                { &bits[uncovered], nullptr, &status });
        const double log_ratio = decoding.log_ratio(covered, status);
        frame.corrected += status.corrected;
        frame.log_ratio += log_ratio;
        d_budget.spend(steps_to_query * status.queries);
        return status.ok && log_ratio >= d_judge.rules().least_log_ratio()
                   ? std::optional(bits)
                   : std::nullopt;
    }

    //! Of the packet that has these \p bits before its CRC.
    frame_doubt doubt_of(const candidate& packet,
                         std::vector<std::uint8_t> bits,
                         const scaled_packet& scaled)
    {
        bits.resize(scaled.llrs.size());
        d_layout.append_crc(bits.data(), packet.length);
        unswap_crc(bits.data() + bits.size());
        linear_checks checks{ d_layout.crc_bits, d_layout.columns_for(packet.length) };
        unswap_crc(checks.columns.data() + checks.columns.size());

        const std::size_t uncovered = 8 * d_layout.uncovered_bytes;
        const std::vector<float> llrs(&scaled.llrs[uncovered],
                                      scaled.llrs.data() + scaled.llrs.size());
        error_pattern errors;
        for (std::size_t at = 0; at < llrs.size(); ++at) {
            if ((llrs[at] > 0) != (bits[uncovered + at] != 0)) {
                errors.push_back(at);
            }
        }
        d_budget.spend(steps_to_weigh_a_bit * llrs.size());
        return doubt_among_rivals(llrs, checks, errors, scaled.odds_of_no_packet);
    }

    void accept(const candidate& packet,
                const std::vector<std::uint8_t>& bits,
                found_frame frame,
                const frame_doubt& doubt,
                found_frames& out)
    {
        // A quiet gap is all zeros, which pass a CRC that starts from 0.
        if ((packet.sync_errors > 0 || frame.corrected > 0) &&
            std::count(bits.begin(), bits.end(), 1) == 0) {
            return;
        }
        frame.start = static_cast<double>(packet.start);
        frame.inverted = packet.inverted;
        frame.bytes.resize(packet.length);
        for (std::size_t at = 0; at < 8 * packet.length; ++at) {
            frame.bytes[at / 8] |= bits[at]
                                   << (d_layout.format.lsb_first ? at % 8 : 7 - at % 8);
        }
        if (d_judge.admit(frame, doubt)) {
            d_watch.dismiss();
            d_taken_from = packet.start;
            d_taken_up_to = now();
            out.push_back(std::move(frame));
        }
    }

    const packet_layout d_layout;
    frame_judge d_judge;
    const std::function<void()> d_on_wrong_layout;
    layout_watch d_watch;
    std::uint64_t d_sync = 0;
    std::uint64_t d_sync_mask = 0;

    std::uint64_t d_latest = 0; //!< hard decisions
    stream_window<float> d_soft;
    //! Keyed by the position at which enough bits have arrived to go on with each.
    std::multimap<stream_position, candidate> d_waiting;
    stream_position d_taken_from = 0; //!< of the latest packet
    stream_position d_taken_up_to = 0;
    std::deque<candidate> d_watched; //!< until d_watch can look at them
    work_budget d_budget;

    pattern_tree d_patterns;
    std::map<std::size_t, std::unique_ptr<llr_decoder>> d_decoders;
};

} // namespace

frame_finder<float>::uptr make_packet_finder(const packet_format& format,
                                             const repair_options& options,
                                             std::function<void()> on_wrong_layout)
{
    return std::make_unique<packet_finder>(format, options, std::move(on_wrong_layout));
}

} // namespace gr::gcd::radio
