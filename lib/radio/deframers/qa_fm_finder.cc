// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/fm_finder.h"
#include "radio/deframers/tone_finder.h"
#include "testing/senders.h"

#include <malloc.h>

namespace gr::gcd::testing {
namespace {

constexpr double rate = 48e3;
constexpr std::size_t at_once = 480;

struct station {
    double baud;
    double deviation;
    double mark = 0;
    double space = 0;

    //! The frequency at each sample of a frame, as a share of the deviation.
    floats audio_of(const bytes& frame) const
    {
        floats audio;
        double cycles = 0;
        for (const float level : hdlc_levels(frame, 6)) {
            for (int at = 0; at < static_cast<int>(rate / baud); ++at) {
                cycles += (level > 0 ? mark : space) / rate;
                audio.push_back(mark > 0 ? radio::phasor(cycles).real() : level);
            }
        }
        return audio;
    }

    radio::samples samples_of(const bytes& frame) const
    {
        radio::samples made;
        double cycles = 0;
        for (const float share : audio_of(frame)) {
            made.push_back(radio::phasor(cycles += share * deviation / rate));
        }
        return made;
    }

    auto receiver() const
    {
        return radio::make_fm_finder(
            { rate, { { 0, 8e3 } }, 14e3, baud, mark, space, {}, {} });
    }
};

constexpr station gmsk{ 9600, 2400 };
constexpr station aprs{ 1200, 3000, 1200, 2200 };

//! A finder, behind noise of this \p deviation.
template <typename Item>
struct listener {
    typename radio::frame_finder<Item>::uptr finder;
    float deviation;
    std::mt19937 source{ 1 };

    std::size_t frames_after(std::vector<Item> values)
    {
        std::normal_distribution<float> noise(0, deviation);
        auto* const parts = reinterpret_cast<float*>(values.data());
        std::for_each(parts,
                      parts + values.size() * sizeof(Item) / sizeof(float),
                      [&](float& part) { part += noise(source); });
        radio::found_frames found;
        finder->feed(values.data(), values.size(), found);
        return found.size();
    }

    //! From the end of \p burst until its frame comes out.
    double seconds_to_hear(const std::vector<Item>& burst)
    {
        frames_after(std::vector<Item>(source() % 20000));
        std::size_t waited = 0;
        for (std::size_t found = frames_after(burst); found == 0 && waited < 2 * rate;
             waited += at_once) {
            found = frames_after(std::vector<Item>(at_once));
        }
        return static_cast<double>(waited) / rate;
    }

    //! The frames come soon, and the later half of them take no more memory.
    template <typename Make>
    void expect_prompt_and_flat(std::size_t frames, Make burst_of)
    {
        const auto heap = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
        std::size_t most = 0;
        double slowest = 0;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const bytes content = bytes(14, 0x42) + random_bytes(20, source);
            slowest = std::max(slowest, seconds_to_hear(burst_of(content)));
            most = 2 * frame < frames ? std::max(most, heap()) : most;
        }
        CPPUNIT_ASSERT_LESS(1.0, slowest);
        // A buffer may still double. The values that were fed take several times this.
        CPPUNIT_ASSERT_LESS(most + 500000, heap());
    }
};

// At this noise the discriminator misses many frames, which then wait for the detector.
GCD_TEST(frames_from_samples_come_within_a_second_and_memory_stays_flat)
{
    listener<radio::sample>{ gmsk.receiver(), 0.53F }.expect_prompt_and_flat(
        200, [](const bytes& frame) { return gmsk.samples_of(frame); });
    listener<radio::sample>{ aprs.receiver(), 0.75F }.expect_prompt_and_flat(
        40, [](const bytes& frame) { return aprs.samples_of(frame); });
}

GCD_TEST(frames_from_audio_come_within_a_second_and_memory_stays_flat)
{
    listener<float>{ radio::make_tone_finder(
                         { rate, aprs.baud, 0, aprs.mark, aprs.space }, {}, {}),
                     0.9F }
        .expect_prompt_and_flat(40,
                                [](const bytes& frame) { return aprs.audio_of(frame); });
}

GCD_TEST(soft_bits_do_not_depend_on_how_the_samples_are_cut)
{
    std::mt19937 source(1);
    std::normal_distribution<float> noise(0, 0.5F);
    for (const station& sender : { gmsk, aprs }) {
        radio::samples air =
            radio::samples(3000) + sender.samples_of(random_bytes(90, source));
        for (radio::sample& each : air) {
            each += radio::sample(noise(source), noise(source));
        }
        const auto soft_bits_in_calls_of = [&](std::size_t length) {
            const auto front_end = radio::make_iq_front_end(
                { rate, sender.baud, 4e3, sender.mark, sender.space });
            radio::fsk_symbols symbols;
            for (std::size_t at = 0; at < air.size(); at += length) {
                front_end->feed(&air[at], std::min(length, air.size() - at), symbols);
            }
            front_end->finish(symbols);
            floats soft(symbols.size());
            std::transform(symbols.begin(),
                           symbols.end(),
                           soft.begin(),
                           std::mem_fn(&radio::fsk_symbol::soft));
            return soft;
        };
        const floats whole = soft_bits_in_calls_of(air.size());
        CPPUNIT_ASSERT(std::count(whole.begin(), whole.end(), 0) + 720 <
                       static_cast<std::ptrdiff_t>(whole.size()));
        CPPUNIT_ASSERT(soft_bits_in_calls_of(7) == whole);
    }
}

} // namespace
} // namespace gr::gcd::testing
