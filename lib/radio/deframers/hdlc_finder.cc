// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/errors.h"
#include "core/support/soft_values.h"
#include "core/support/stream_window.h"
#include "radio/deframers/channel_errors.h"
#include "radio/deframers/frame_finder.h"
#include "radio/deframers/frame_judge.h"
#include "radio/deframers/scaled_bits.h"
#include "radio/deframers/sender_memory.h"
#include "radio/deframers/work_budget.h"

#include <boost/crc.hpp>

#include <array>
#include <deque>
#include <utility>

/*
 * A channel error becomes 2 or 6 errors behind NRZI and the descrambler, and may add or
 * remove a stuffed bit, so a frame is not a fixed linear code. Patterns of channel errors
 * are therefore guessed, the likeliest first. Each pattern is then taken through the
 * whole deframer.
 */
namespace gr::gcd::radio {
namespace {

constexpr unsigned hdlc_flag = 0x7E;
constexpr int flag_bits = 8;
constexpr std::size_t fcs_bytes = 2;
//! In bytes. With its FCS, such a frame has 2^16 bits.
constexpr std::size_t longest_hdlc_frame = 8190;
//! A repair may span this many runs of six ones, which errors can make within a frame.
constexpr std::size_t most_false_stops = 2;
//! In bits: the defaults of repair_options. Less evidence would take twice the guesses
//! for each bit, and find few frames whose risk the frame_judge allows.
constexpr double hdlc_min_evidence = 6;
constexpr double hdlc_new_sender_margin = 2;
//! Most wrong patterns fail before the FCS, by a flag or a stuffed bit. On made signals,
//! with any line code and behind either demodulator, 0.16 to 0.44 of the risk came true.
constexpr double hdlc_risk_factor = 0.4;
//! The time constant, in bits, of the mean magnitude. A weak bit has under half of it.
constexpr float hdlc_level_memory = 16;

//! Each plain bit is the sum of the channel bits at these delays; NRZI also inverts it.
std::vector<int> line_code_delays(const hdlc_format& format)
{
    if (format.g3ruh) {
        return format.nrzi ? std::vector{ 0, 1, 12, 13, 17, 18 }
                           : std::vector{ 0, 12, 17 };
    }
    return format.nrzi ? std::vector{ 0, 1 } : std::vector{ 0 };
}

//! Which of the latest 8 plain bits are inverted by a channel error \p age bits ago.
unsigned damage_of(const std::vector<int>& delays, int age)
{
    unsigned damage = 0;
    for (const int delay : delays) {
        damage |= delay <= age ? 1U << (age - delay) : 0;
    }
    return damage & 0xFF;
}

bool is_flag(const std::uint8_t* bits)
{
    static constexpr std::array<std::uint8_t, flag_bits> flag{ 0, 1, 1, 1, 1, 1, 1, 0 };
    return std::equal(flag.begin(), flag.end(), bits);
}

//! Whether \p bits are a flag, stuffed \p bytes with a good FCS, and a flag.
bool deframe(const std::vector<std::uint8_t>& bits, std::vector<std::uint8_t>& bytes)
{
    const std::size_t end = bits.size() - flag_bits;
    if (!is_flag(bits.data()) || !is_flag(&bits[end])) {
        return false;
    }
    bytes.clear();
    unsigned byte = 0x100; // the marker leaves at the bottom once 8 bits are in
    unsigned ones = 0;
    for (std::size_t at = flag_bits; at < end; ++at) {
        const unsigned bit = bits[at];
        if (ones == 5 && bit != 0) {
            return false;
        }
        byte = ones == 5 ? byte : byte >> 1 | bit << 8;
        ones = (ones + 1) * bit;
        if ((byte & 1) != 0) {
            bytes.push_back(byte >> 1);
            byte = 0x100;
        }
    }
    if (byte != 0x100) {
        return false;
    }
    constexpr unsigned residue = 0xF0B8;
    boost::crc_optimal<16, 0x1021, 0xFFFF, 0, true, true> fcs;
    fcs.process_bytes(bytes.data(), bytes.size());
    return fcs.checksum() == residue;
}

class hdlc_finder : public frame_finder<float>
{
public:
    hdlc_finder(const hdlc_format& format, const repair_options& options)
        : d_format(format),
          d_judge(options, hdlc_min_evidence, hdlc_new_sender_margin, format.sender),
          d_delays(line_code_delays(format)),
          d_shortest(8 * (format.length_min + fcs_bytes)),
          // Stuffing adds at most one bit to every five.
          d_longest(8 * (format.length_max + fcs_bytes) * 6 / 5 + 1)
    {
        if (format.length_min < 1 || format.length_min > format.length_max ||
            format.length_max > longest_hdlc_frame) {
            refuse("length_min and length_max are {} and {} but must rise from 1 to {}",
                   format.length_min,
                   format.length_max,
                   longest_hdlc_frame);
        }
        check_sender(format.sender, format.length_max);
        for (const int delay : d_delays) {
            d_taps |= 1U << delay;
        }
        for (int age = 0; age <= flag_bits + d_delays.back(); ++age) {
            const unsigned alone = hdlc_flag ^ damage_of(d_delays, age);
            const unsigned in_a_pair = alone ^ damage_of(d_delays, age - 1);
            d_flag_errors.at(alone).emplace_back(age, age);
            d_flag_errors.at(in_a_pair).emplace_back(std::max(age - 1, 0), age);
        }
    }

    void feed(const float* in, std::size_t count, found_frames& out) override
    {
        for (std::size_t at = 0; at < count; ++at) {
            take(sanitised(in[at]));
            d_budget.add_item();
            if (now() >= flag_bits && may_end_in_flag()) {
                close_frame(out);
            }
        }
        const stream_position history = d_longest + 2 * flag_bits + d_delays.back();
        d_soft.keep_latest(history);
        d_bits.keep_latest(history);
    }

private:
    //! A channel error that damages a flag: how many bits ago two neighbouring bits were
    //! wrong. For a single wrong bit, the two ages are equal.
    using flag_error = std::pair<int, int>;

    //! The end of a flag, or of what one such error may have made of a flag.
    struct opening {
        stream_position position;
        std::uint64_t stops;
    };

    stream_position now() const { return d_soft.end(); }
    //! The FCS and NRZI share the factor x + 1, so behind NRZI one check detects nothing.
    double checks() const { return d_format.nrzi ? 15 : 16; }

    void take(float soft)
    {
        d_channel = d_channel << 1 | (soft > 0 ? 1U : 0U);
        const unsigned bit =
            __builtin_parity(d_channel & d_taps) ^ (d_format.nrzi ? 1 : 0);
        d_plain = d_plain << 1 | bit;
        const bool is_sixth_one = (d_plain >> flag_bits & 0b111'1111) == 0b011'1111;
        d_stops += is_sixth_one ? 1 : 0;
        d_level += (std::abs(soft) - d_level) / hdlc_level_memory;
        d_soft.push_back(soft);
        d_bits.push_back(bit);
    }

    bool may_end_in_flag() const
    {
        const auto is_weak = [&](int age) {
            return age < now() && std::abs(d_soft[now() - 1 - age]) < d_level / 2;
        };
        const std::vector<flag_error>& flag_errors = d_flag_errors.at(d_plain & 0xFF);
        return (d_plain & 0xFF) == hdlc_flag ||
               (d_judge.rules().repairs() &&
                std::any_of(
                    flag_errors.begin(), flag_errors.end(), [&](const flag_error& each) {
                        return is_weak(each.first) && is_weak(each.second);
                    }));
    }

    void close_frame(found_frames& out)
    {
        const bool is_whole = (d_plain & 0xFF) == hdlc_flag;
        // d_stops lags by one flag, so it counts the opening flag but not
        // the closing one.
        const auto is_stale = [&](const opening& each) {
            return now() - each.position > d_longest + flag_bits ||
                   d_stops - each.stops > most_false_stops + 1;
        };
        for (std::deque<opening>* openings : { &d_whole_flags, &d_damaged_flags }) {
            while (!openings->empty() && is_stale(openings->front())) {
                openings->pop_front();
            }
        }
        using priority = work_budget::priority;
        if ((is_whole && take_undamaged(out)) ||
            repair_any(
                d_whole_flags, is_whole ? priority::likely : priority::unlikely, out) ||
            repair_any(d_damaged_flags, priority::unlikely, out)) {
            d_whole_flags.clear();
            d_damaged_flags.clear();
        }
        (is_whole ? d_whole_flags : d_damaged_flags).push_back({ now(), d_stops });
        d_latest_flag = is_whole ? now() : d_latest_flag;
    }

    //! Deframes the hard decisions as a plain receiver does, reading each bit once.
    bool take_undamaged(found_frames& out)
    {
        const stream_position length = now() - flag_bits - d_latest_flag;
        if (d_latest_flag == 0 || length < d_shortest || length > d_longest) {
            return false;
        }
        d_guess.assign(d_bits.data(d_latest_flag - flag_bits), d_bits.data(now()));
        if (!deframe(d_guess, d_bytes)) {
            return false;
        }
        const scaled_bits scaled(&d_soft[d_latest_flag], length);
        return accept(d_latest_flag, 0, checks(), doubt_of_signs(scaled.llrs), out);
    }

    //! Tries the latest openings first.
    bool repair_any(const std::deque<opening>& openings,
                    work_budget::priority kind,
                    found_frames& out)
    {
        for (auto each = openings.rbegin();
             d_judge.rules().repairs() && each != openings.rend() &&
             d_budget.allows(kind);
             ++each) {
            if (now() - each->position >= d_shortest + flag_bits &&
                repair(each->position - flag_bits, kind, out)) {
                return true;
            }
            d_budget.spend(1);
        }
        return false;
    }

    //! Tries to repair the frame that, with its flags, runs from \p first
    //! to the latest bit.
    bool repair(stream_position first, work_budget::priority kind, found_frames& out)
    {
        const stream_position preceding =
            std::min<stream_position>(first, d_delays.back());
        const scaled_bits scaled(&d_soft[first - preceding], now() - first + preceding);
        d_budget.spend(work_budget::steps_to_scale * scaled.llrs.size());
        if (!scaled.has_open_eye) {
            return false;
        }
        const auto passes = [&](const error_pattern& errors) {
            d_guess.assign(d_bits.data(first), d_bits.data(now()));
            for (const std::size_t at : errors) {
                flip_channel_bit(at, preceding);
            }
            d_budget.spend(d_guess.size());
            return deframe(d_guess, d_bytes);
        };
        const auto may_go_on = [&] { return d_budget.allows(kind); };
        const std::optional<passed_guess> found = guess_errors(
            scaled.llrs, checks(), d_judge.rules().least_log_ratio(), passes, may_go_on);
        return found && accept(first + flag_bits,
                               found->corrected,
                               found->log_ratio,
                               doubt_of_guess(*found),
                               out);
    }

    //! \p position counts from \p preceding bits before the guess.
    void flip_channel_bit(std::size_t position, std::size_t preceding)
    {
        for (const int delay : d_delays) {
            if (position + delay >= preceding &&
                position + delay < preceding + d_guess.size()) {
                d_guess[position + delay - preceding] ^= 1;
            }
        }
    }

    //! Outputs the frame in d_bytes, if its length and the judge allow.
    bool accept(stream_position start,
                std::size_t corrected,
                double log_ratio,
                frame_doubt doubt,
                found_frames& out)
    {
        found_frame frame{ { d_bytes.begin(), d_bytes.end() - fcs_bytes },
                           static_cast<double>(start),
                           corrected,
                           log_ratio };
        doubt.risk *= hdlc_risk_factor;
        if (frame.bytes.size() < d_format.length_min ||
            frame.bytes.size() > d_format.length_max ||
            !d_judge.admit(frame, doubt, form_of(frame.bytes))) {
            return false;
        }
        out.push_back(std::move(frame));
        return true;
    }

    const hdlc_format d_format;
    frame_judge d_judge;
    const std::vector<int> d_delays;
    const stream_position d_shortest; //!< bits between the flags
    const stream_position d_longest;
    std::uint32_t d_taps = 0;
    //! For each value of 8 plain bits, the single errors that turn a flag into it.
    std::array<std::vector<flag_error>, 256> d_flag_errors;

    std::uint32_t d_channel = 0; //!< the latest hard decisions
    std::uint32_t d_plain = 0;   //!< and what the line code makes of them
    std::uint64_t d_stops = 0;   //!< runs of six ones
    float d_level = 0;
    stream_window<float> d_soft;
    stream_window<std::uint8_t> d_bits;
    std::deque<opening> d_whole_flags;
    std::deque<opening> d_damaged_flags;
    stream_position d_latest_flag = 0; //!< where the last whole one ended
    work_budget d_budget;

    std::vector<std::uint8_t> d_guess;
    std::vector<std::uint8_t> d_bytes;
};

} // namespace

frame_finder<float>::uptr make_hdlc_finder(const hdlc_format& format,
                                           const repair_options& options)
{
    return std::make_unique<hdlc_finder>(format, options);
}

} // namespace gr::gcd::radio
