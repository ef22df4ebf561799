// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/fm_finder.h"
#include "radio/deframers/work_budget.h"
#include "testing/senders.h"

namespace gr::gcd::testing {
namespace {

using frames = std::vector<bytes>;

bytes with_xmodem_crc(bytes content)
{
    boost::crc_optimal<16, 0x1021> crc;
    crc.process_bytes(content.data(), content.size());
    return std::move(content) + bytes{ static_cast<std::uint8_t>(crc.checksum() >> 8),
                                       static_cast<std::uint8_t>(crc.checksum()) };
}

bytes packet_of(const bytes& content)
{
    return bytes{ 0x2D, 0xD4 } + with_xmodem_crc(content);
}

//! A length byte and random ones, of which the first eight tell the sender.
bytes content_from(std::uint8_t sender, std::mt19937& source)
{
    return bytes{ 29 } + bytes(15, sender) + random_bytes(14, source);
}

struct deframer {
    floats (*levels)(const bytes&);
    radio::frame_finder<float>::uptr (*make)(const repair_options&);
    double min_evidence;
    double margin;

    radio::found_frames receive(const floats& soft,
                                const repair_options& options = {}) const
    {
        return frames_in(soft, make(options));
    }
};

constexpr deframer hdlc{ [](const bytes& content) { return hdlc_levels(content); },
                         [](const repair_options& options) {
                             return radio::make_hdlc_finder({}, options);
                         },
                         6,
                         2 };

constexpr deframer packets{ [](const bytes& content) {
                               return levels_of(packet_of(content));
                           },
                            [](const repair_options& options) {
                                packet_format format;
                                format.sync_word = "0x2DD4";
                                format.crc = "crc16";
                                format.sender = { 8, 64 };
                                return radio::make_packet_finder(format, options);
                            },
                            8,
                            1 };

GCD_TEST(a_frame_whose_signs_pass_the_crc_is_taken_whatever_its_magnitudes)
{
    std::mt19937 source(1);
    std::normal_distribution<float> normal;
    const std::vector<std::function<float(float)>> channels{
        [&](float level) { return level * std::abs(normal(source)); },
        [&](float level) { return level * std::exp(9 * normal(source)); },
        [](float level) { return level + 0.99F; },
        [](float level) { return std::max(level, 0.F); },
    };
    for (const deframer& each : { hdlc, packets }) {
        for (const auto& channel : channels) {
            const frames sent{ content_from(1, source), content_from(2, source) };
            floats soft = each.levels(sent[0]) + each.levels(sent[1]);
            std::transform(soft.begin(), soft.end(), soft.begin(), channel);
            CPPUNIT_ASSERT(contents_of(each.receive(soft)) == sent);
            CPPUNIT_ASSERT(contents_of(each.receive(soft, { false, 14, {} })) == sent);
        }
    }
}

GCD_TEST(nothing_is_repaired_while_the_eye_is_closed)
{
    std::mt19937 source(1);
    for (const deframer& each : { hdlc, packets }) {
        floats soft = each.levels(content_from(1, source));
        soft[101] *= -0.1F;
        CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, each.receive(soft).size());
        // Every value is as sure as before, but they no longer gather around two levels.
        for (std::size_t at = 0; at < soft.size(); at += 3) {
            soft[at] *= 4;
        }
        CPPUNIT_ASSERT(each.receive(soft).empty());
    }
}

GCD_TEST(a_repair_from_a_new_sender_needs_the_margin)
{
    std::mt19937 source(1);
    for (const deframer& each : { hdlc, packets }) {
        for (const bool is_known : { false, true }) {
            double least = 16;
            for (int step = 1; step < 60; ++step) {
                floats damaged = each.levels(content_from(7, source));
                damaged[200] *= -0.012F * static_cast<float>(step);
                const floats before = each.levels(content_from(is_known ? 7 : 8, source));
                least = std::min(least, each.receive(before + damaged).back().log_ratio);
            }
            const double needed = each.min_evidence + (is_known ? 0 : each.margin);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(needed + 0.25, least, 0.25);
        }
    }
}

GCD_TEST(a_packet_may_carry_another_but_none_starts_inside_one_and_runs_on)
{
    const bytes inner{ 3, 1, 2, 3 };
    const bytes outer = bytes{ 12, 9, 9 } + packet_of(inner) + bytes{ 9, 9 };
    CPPUNIT_ASSERT((contents_of(packets.receive(levels_of(packet_of(outer)))) ==
                    frames{ inner, outer }));

    const bytes first{ 7, 9, 9, 9, 0x2D, 0xD4, 6, 9 };
    const bytes sent = packet_of(first);
    const bytes second = bytes(sent.end() - 4, sent.end()) + bytes{ 1, 2, 3 };
    const bytes both = bytes(sent.begin(), sent.end() - 6) + packet_of(second);
    CPPUNIT_ASSERT(contents_of(packets.receive(levels_of(both))) == frames{ first });
}

GCD_TEST(input_that_spends_the_budget_costs_no_later_frame)
{
    std::mt19937 source(1);
    floats near_flags;
    floats near_words;
    for (int repeat = 0; repeat < 3000; ++repeat) {
        near_flags.insert(near_flags.end(), { 1, 1, 1, -0.3F });
        const floats word =
            levels_of({ 0x2D, 0xD5, static_cast<std::uint8_t>(source()) });
        near_words.insert(near_words.end(), word.begin(), word.end() - repeat % 2);
    }
    for (const auto& [each, hostile] :
         { std::pair(hdlc, near_flags), { packets, near_words } }) {
        const bytes sent = content_from(1, source);
        const frames found = contents_of(each.receive(hostile + each.levels(sent)));
        CPPUNIT_ASSERT(!found.empty() && found.back() == sent);
    }
}

GCD_TEST(the_budget_grows_with_the_input_and_keeps_half_for_likely_frames)
{
    using priority = radio::work_budget::priority;
    radio::work_budget budget;
    const auto all_of = [&](priority kind) {
        std::size_t steps = 0;
        for (; budget.allows(kind); steps += 1024) {
            budget.spend(1024);
        }
        return steps;
    };
    const std::size_t unlikelys = all_of(priority::unlikely);
    CPPUNIT_ASSERT_EQUAL(unlikelys, all_of(priority::likely));
    for (int item = 0; item < 100; ++item) {
        budget.add_item();
    }
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 0 }, all_of(priority::unlikely));
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 102400 }, all_of(priority::likely));
}

GCD_TEST(fm_frames_come_once_with_their_channel_frequency_and_clock)
{
    std::mt19937 source(1);
    std::normal_distribution<float> noise(0, 0.05F);
    const radio::fm_format format{
        96e3, { { -24e3, 16e3 }, { 24e3, 16e3 } }, 15e3, 9600, 0, 0, {}, {}
    };
    for (const double error : { 0., 2e3, -15e3 }) {
        frames sent;
        radio::samples air;
        for (std::size_t burst = 0; burst < 4; ++burst) {
            sent.push_back(content_from(1, source));
            const floats levels = hdlc_levels(sent.back());
            air.resize(air.size() + 12000);
            double cycles = 0;
            for (std::size_t at = 0; at < levels.size() * 1000 / 102; ++at) { // 2% fast
                const double center = format.channels[burst % 2].center + error;
                cycles += (center + 2400 * levels[at * 102 / 1000]) / format.sample_rate;
                air.push_back(radio::phasor(cycles));
            }
        }
        for (radio::sample& each : air) {
            each += radio::sample(noise(source), noise(source));
        }
        air[100] = { NAN, INFINITY };
        for (const std::size_t at_once : { std::size_t{ 77 }, air.size() }) {
            const radio::found_frames found =
                frames_in(air, radio::make_fm_finder(format), at_once);
            CPPUNIT_ASSERT(contents_of(found) == sent);
            for (std::size_t at = 0; at < found.size(); ++at) {
                CPPUNIT_ASSERT(found[at].channel == at % 2);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    error, found[at].frequency.value_or(NAN), 200);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(9792, found[at].baud.value_or(NAN), 20);
            }
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
