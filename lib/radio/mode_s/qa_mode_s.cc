// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/mode_s/decoder.h"
#include "radio/mode_s/detector.h"
#include "radio/mode_s/finder.h"
#include "testing/senders.h"

namespace gr::gcd::testing {
namespace {

bytes three_bytes(std::uint32_t value)
{
    return { static_cast<std::uint8_t>(value >> 16),
             static_cast<std::uint8_t>(value >> 8),
             static_cast<std::uint8_t>(value) };
}

bytes with_parity(const bytes& content, std::uint32_t overlay = 0)
{
    boost::crc_optimal<24, 0xFFF409> crc;
    crc.process_bytes(content.data(), content.size());
    return content + three_bytes(crc.checksum() ^ overlay);
}

bytes squitter(std::uint32_t address, const bytes& message = bytes(7, 0x5A))
{
    return with_parity(bytes{ 0x8D } + three_bytes(address) + message);
}

//! DF4, whose address is in its parity alone.
bytes altitude_reply(std::uint32_t address)
{
    return with_parity({ 0x20, 0x00, 0x0F, 0x1F }, address);
}

//! Every bit is sure but the one at \p weak, which has this \p llr for its right value.
radio::bit_chain chain_of(const bytes& frame, std::size_t weak = 0, double llr = 40)
{
    radio::bit_chain chain;
    for (const float level : levels_of(frame)) {
        chain.half_llrs.push_back(level * (chain.half_llrs.size() == weak ? llr : 40) /
                                  2);
    }
    chain.couplings.resize(chain.size());
    return chain;
}

//! Pulses of height 1 after a gap less \p early samples, on a carrier that is 50 kHz off.
radio::samples
on_the_air(const bytes& frame, double rate, std::size_t gap, double early = 0)
{
    floats chips{ 1, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0 };
    for (const float level : levels_of(frame)) {
        chips.insert(chips.end(), { level > 0 ? 1.F : 0, level > 0 ? 0 : 1.F });
    }
    radio::samples air(gap);
    const double step = 2e6 / rate;
    for (std::size_t at = 0;
         static_cast<double>(at) * step < static_cast<double>(chips.size());
         ++at) {
        float height = 0;
        for (int part = 0; part < 8; ++part) {
            const auto chip = static_cast<std::size_t>(
                (static_cast<double>(at) + early) * step + part / 8.);
            height += chip < chips.size() ? chips[chip] / 8 : 0;
        }
        air.push_back(height * radio::phasor(static_cast<double>(at) * 5e4 / rate));
    }
    return air;
}

struct traffic {
    traffic(double rate, float deviation, std::size_t count)
    {
        std::mt19937 source(1);
        std::normal_distribution<float> noise(0, deviation);
        for (; count > 0; --count) {
            sent.push_back(squitter(0x4D2023, random_bytes(7, source)));
            air = std::move(air) + on_the_air(sent.back(), rate, 100 + source() % 300);
        }
        for (radio::sample& each : air) {
            each += radio::sample(noise(source), noise(source));
        }
    }

    std::vector<bytes> sent;
    radio::samples air;
};

GCD_TEST(an_aircraft_is_forgotten_after_a_minute)
{
    radio::mode_s_decoder decoder({});
    CPPUNIT_ASSERT(decoder.decode(chain_of(squitter(0x4D2023))));
    decoder.set_time(59);
    CPPUNIT_ASSERT(decoder.decode(chain_of(altitude_reply(0x4D2023))));
    decoder.set_time(61);
    CPPUNIT_ASSERT(!decoder.decode(chain_of(altitude_reply(0x4D2023))));
}

GCD_TEST(only_the_latest_1024_aircraft_are_remembered)
{
    radio::mode_s_decoder decoder({ true, 10, {} });
    for (std::uint32_t count = 1; count <= 1025; ++count) {
        decoder.set_time(count / 100.);
        CPPUNIT_ASSERT(decoder.decode(chain_of(squitter(0x1001 * count))));
    }
    CPPUNIT_ASSERT(!decoder.decode(chain_of(altitude_reply(0x1001))));
    CPPUNIT_ASSERT(decoder.decode(chain_of(altitude_reply(0x2002))));
}

GCD_TEST(a_frame_must_be_128_times_as_likely_as_a_valid_rival)
{
    radio::mode_s_decoder decoder({});
    const auto is_taken_at = [&](double odds) {
        return decoder.decode(chain_of(altitude_reply(0x4D2023), 55, std::log(odds)))
            .has_value();
    };
    decoder.decode(chain_of(squitter(0x4D2023)));
    CPPUNIT_ASSERT(is_taken_at(2));
    decoder.decode(chain_of(squitter(0x4D2022)));
    CPPUNIT_ASSERT(!is_taken_at(110));
    CPPUNIT_ASSERT(is_taken_at(150));
}

GCD_TEST(a_repair_from_a_new_aircraft_needs_three_more_bits)
{
    const auto is_taken_with = [](radio::mode_s_decoder& decoder, double log_ratio) {
        const double weight = (24 - log_ratio) * std::log(2);
        return decoder.decode(chain_of(squitter(0x4D2023), 60, -weight)).has_value();
    };
    radio::mode_s_decoder decoder({});
    CPPUNIT_ASSERT(!is_taken_with(decoder, 16.5));
    CPPUNIT_ASSERT(is_taken_with(decoder, 17.5));
    CPPUNIT_ASSERT(is_taken_with(decoder, 14.5));
    CPPUNIT_ASSERT(!is_taken_with(decoder, 13.5));
}

GCD_TEST(every_frame_comes_once_at_any_rate_however_the_stream_is_cut)
{
    for (const double rate : { 2e6, 2.4e6, 4e6 }) {
        const traffic made(rate, 0.1F, 60);
        for (const std::size_t at_once : { 333, 100000 }) {
            const auto finder = radio::make_mode_s_finder(rate, {});
            CPPUNIT_ASSERT(contents_of(frames_in(made.air, finder, at_once)) ==
                           made.sent);
        }
    }
}

GCD_TEST(a_frame_that_starts_between_two_passes_comes_out_once)
{
    constexpr std::size_t pass = radio::mode_s_detector::samples_per_pass;
    std::mt19937 source(1);
    std::uniform_real_distribution<double> early;
    std::normal_distribution<float> noise(0, 0.05F);
    for (const double rate : { 2.4e6, 4e6 }) {
        radio::samples air;
        constexpr std::size_t count = 30;
        for (std::size_t frame = 1; frame <= count; ++frame) {
            const std::size_t gap = frame * pass + frame % 2 - air.size();
            air =
                std::move(air) + on_the_air(squitter(0x4D2023), rate, gap, early(source));
        }
        for (radio::sample& each : air) {
            each += radio::sample(noise(source), noise(source));
        }
        CPPUNIT_ASSERT_EQUAL(count,
                             frames_in(air, radio::make_mode_s_finder(rate, {})).size());
    }
}

GCD_TEST(a_stretch_at_the_rail_costs_no_more_than_a_gap)
{
    const auto frames_with = [](radio::sample stuck) {
        traffic made(2.4e6, 0.03F, 100);
        for (std::size_t at = 3000; at + 70 < made.air.size(); at += 4096) {
            std::fill_n(&made.air[at], 70, stuck);
        }
        return frames_in(made.air, radio::make_mode_s_finder(2.4e6, {})).size();
    };
    CPPUNIT_ASSERT_GREATER(std::size_t{ 85 }, frames_with(0));
    for (const radio::sample rail : { radio::sample(3, 3), radio::sample(-1, 0.01F) }) {
        CPPUNIT_ASSERT_GREATEREQUAL(frames_with(0) - 2, frames_with(rail));
    }
}

} // namespace
} // namespace gr::gcd::testing
