// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/diagnostics/alignment_watch.h"
#include "core/sync/frame_synchronizer.h"
#include "testing/checks.h"

#include <complex>
#include <iterator>
#include <tuple>

namespace gr::gcd::testing {
namespace {

using sync::position;
using floats = std::vector<float>;

constexpr const char* ccsds_word = "0x1ACFFC1D";
constexpr const char* polar_with_crc = "polar:128,64,crc=crc11";

//! A sender and a channel, which share nothing with the synchroniser but the code.
struct test_link {
    explicit test_link(const char* spec,
                       std::string sync_word = "",
                       std::size_t frames = 1,
                       std::size_t bits = 1)
        : sent_code(code::make(spec)),
          word(std::move(sync_word)),
          frames_per_word(frames),
          bits_per_symbol(bits)
    {
    }

    void send_bit(bool bit)
    {
        stream.push_back((bit ? 1.F : -1.F) + sigma * normal(source));
    }

    void send(const bytes& payload)
    {
        for (int bit = 31; !word.empty() && sent % frames_per_word == 0 && bit >= 0;
             --bit) {
            send_bit((0x1ACFFC1DU >> bit & 1U) != 0);
        }
        ++sent;
        starts.push_back(static_cast<position>(stream.size()));
        for (const std::uint8_t bit : encode(*sent_code, payload)) {
            send_bit(bit != 0);
        }
    }

    void send_random(std::size_t frames)
    {
        for (; frames > 0; --frames) {
            send(random_bits(sent_code->k(), source));
        }
    }

    void send_noise(std::size_t values)
    {
        std::generate_n(
            std::back_inserter(stream), values, [&] { return normal(source); });
    }

    //! Turns the carrier of the symbols from value \p first on.
    void turn(std::size_t first, int quarters)
    {
        for (std::size_t at = first; at + 1 < stream.size(); at += 2) {
            std::complex<float> symbol(stream[at], stream[at + 1]);
            for (int turn = 0; turn < quarters; ++turn) {
                symbol *= std::complex<float>(0, 1);
            }
            stream[at] = symbol.real();
            stream[at + 1] = symbol.imag();
        }
    }

    sync::frame_synchronizer::uptr make_receiver()
    {
        return sync::make_frame_synchronizer(
            sent_code,
            { sent_code->n(), word, frames_per_word },
            bits_per_symbol,
            [&](const std::string& message) { warnings.push_back(message); });
    }

    sync::aligned_frames receive(std::size_t at_once = 5000)
    {
        const auto synchronizer = make_receiver();
        sync::aligned_frames found;
        for (std::size_t at = 0; at < stream.size(); at += at_once) {
            synchronizer->feed(&stream[at], std::min(at_once, stream.size() - at), found);
        }
        synchronizer->finish(found);
        return found;
    }

    code::sptr sent_code;
    std::string word;
    std::size_t frames_per_word;
    std::size_t bits_per_symbol;
    float sigma = 0.55F;
    std::mt19937 source{ 1 };
    std::normal_distribution<float> normal;
    std::size_t sent = 0;
    floats stream;
    std::vector<position> starts;
    std::vector<std::string> warnings;
};

std::vector<position> starts_of(const sync::aligned_frames& found)
{
    std::vector<position> starts;
    for (const auto& each : found.origins) {
        for (std::uint64_t frame = 0; frame < each.count; ++frame) {
            starts.push_back(
                each.place.start +
                static_cast<position>(frame * found.llrs.size() / found.origins.size()));
        }
    }
    return starts;
}

std::size_t locks_in(const sync::aligned_frames& found)
{
    return std::count_if(found.origins.begin(),
                         found.origins.end(),
                         [](const auto& each) { return each.is_new_lock; });
}

std::size_t missing(const std::vector<position>& wanted,
                    const std::vector<position>& among)
{
    return std::count_if(wanted.begin(), wanted.end(), [&](position start) {
        return !std::binary_search(among.begin(), among.end(), start);
    });
}

void assert_one_warning(const test_link& link, const std::string& part)
{
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, link.warnings.size());
    CPPUNIT_ASSERT_MESSAGE(link.warnings[0],
                           link.warnings[0].find(part) != std::string::npos);
}

GCD_TEST(every_frame_comes_out_upright_at_any_phase_offset_and_scale)
{
    for (const auto& [spec, word, frames_per_word] :
         { std::tuple(polar_with_crc, "", 1),
           { "polar:99,40,crc=crc16", "", 1 },
           { polar_with_crc, ccsds_word, 1 },
           { "golay:23,12", ccsds_word, 5 } }) {
        for (int quarters = 0; quarters < 4; ++quarters) {
            test_link link(spec, word, frames_per_word, 2);
            const std::size_t lead = 200 + 37 * quarters + quarters / 2;
            link.send_noise(lead);
            link.send_random(20);
            link.send_noise(1000);
            const floats upright = link.stream;
            link.turn(lead % 2, quarters);
            for (float& value : link.stream) {
                value *= std::pow(1e5F, static_cast<float>(quarters - 2));
            }
            const sync::aligned_frames found = link.receive();
            CPPUNIT_ASSERT_MESSAGE(text(spec, quarters), starts_of(found) == link.starts);
            CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, locks_in(found));
            CPPUNIT_ASSERT(link.warnings.empty());
            const std::size_t n = link.sent_code->n();
            for (std::size_t at = 0; at < found.llrs.size(); ++at) {
                CPPUNIT_ASSERT_EQUAL(upright[link.starts[at / n] + at % n] > 0,
                                     found.llrs[at] > 0);
            }
        }
    }
}

GCD_TEST(the_output_is_true_llrs_also_after_a_change_of_gain_and_from_hard_bits)
{
    const auto scale_near = [](test_link& link, std::size_t frame) {
        const sync::aligned_frames found = link.receive();
        return found.llrs.at(128 * frame) / link.stream.at(starts_of(found).at(frame));
    };
    for (const float sigma : { 0.3F, 0.7F }) {
        test_link link(polar_with_crc);
        link.sigma = sigma;
        link.send_random(80);
        std::for_each(
            &link.stream[128UL * 40], &link.stream.back(), [](float& x) { x *= 30; });
        for (const auto& [frame, gain] : { std::pair(0, 1.), { 39, 1. }, { 48, 30. } }) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                1, scale_near(link, frame) * gain * sigma * sigma / 2, 0.15);
        }
    }
    test_link faded(polar_with_crc);
    faded.send_random(80);
    std::for_each(&faded.stream[128UL * 40], &faded.stream.back() + 1, [](float& x) {
        x *= 1e-20F;
    });
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, scale_near(faded, 40) * 1e-20 * 0.55 * 0.55 / 2, 0.4);

    test_link sliced(polar_with_crc);
    sliced.sigma = 0.5F; // 2.3% of the signs are wrong
    sliced.send_random(60);
    for (float& value : sliced.stream) {
        value = value > 0 ? 1 : -1;
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(std::log(0.977 / 0.023), scale_near(sliced, 50), 0.4);
}

GCD_TEST(slips_and_jumps_cost_few_frames_however_the_stream_is_cut)
{
    // A cyclic code still decodes one bit off, so it notices later.
    for (const auto& [spec, word, frames_per_word, between, most] :
         { std::tuple(polar_with_crc, "", 1, 12, 1),
           { polar_with_crc, ccsds_word, 8, 24, 1 },
           { "bch:63,45", "", 1, 100, 4 } }) {
        test_link link(spec, word, frames_per_word);
        link.sigma = link.sent_code->is_polar() ? 0.72F : 0.52F;
        const std::vector<int> slips{ 1, -1, 2, -3, 31, 0, -20 };
        for (const int slip : slips) {
            link.send_random(between + 1);
            link.stream.resize(link.stream.size() - std::max(-slip, 0));
            link.send_noise(std::max(slip, 0));
            if (link.sent_code->is_polar()) {
                std::transform(link.stream.begin(),
                               link.stream.end(),
                               link.stream.begin(),
                               std::negate<>());
            }
        }
        link.send_random(between);
        const sync::aligned_frames found = link.receive();
        CPPUNIT_ASSERT_LESSEQUAL(most * slips.size(),
                                 missing(link.starts, starts_of(found)));
        CPPUNIT_ASSERT_LESSEQUAL(most * slips.size(),
                                 missing(starts_of(found), link.starts));
        CPPUNIT_ASSERT_EQUAL(slips.size() + (link.sent_code->is_polar() ? 1 : 0),
                             locks_in(found));
        CPPUNIT_ASSERT(link.receive(1).llrs == found.llrs);
        CPPUNIT_ASSERT(link.receive(link.stream.size()).llrs == found.llrs);
    }
}

GCD_TEST(a_long_cyclic_code_notices_a_slip_of_one_bit)
{
    // The one error that the slip adds is lost among the ten that noise makes.
    test_link link("bch:127,64");
    link.sigma = 0.74F;
    for (int slip = 0; slip < 3; ++slip) {
        link.send_random(60);
        link.send_noise(1);
    }
    CPPUNIT_ASSERT_LESSEQUAL(std::size_t{ 8 },
                             missing(starts_of(link.receive()), link.starts));
}

GCD_TEST(lone_frames_behind_a_word_are_found_between_noise_and_silence)
{
    test_link link(polar_with_crc, ccsds_word);
    for (std::size_t burst = 0; burst < 20; ++burst) {
        link.send_random(1);
        link.send_noise(burst % 2 * (1 + link.source() % 900));
        link.stream.resize(link.stream.size() + burst % 3 * 170);
    }
    CPPUNIT_ASSERT(starts_of(link.receive()) == link.starts);
}

GCD_TEST(nothing_is_passed_on_noise_or_any_other_values)
{
    for (const char* word : { "", ccsds_word }) {
        for (const char* spec : { "polar:32,12,crc=crc6", "hamming:7,4" }) {
            test_link link(spec, word, 1, 2);
            link.send_noise(6000);
            for (const float value : { NAN, INFINITY, 0.F, -3e38F, 1e-44F }) {
                link.stream.insert(link.stream.end(), 300, value);
                link.send_noise(300);
            }
            CPPUNIT_ASSERT(link.receive().llrs.empty());
            CPPUNIT_ASSERT(link.warnings.back().find("no frame") != std::string::npos);
            link.send_random(100);
            CPPUNIT_ASSERT_LESSEQUAL(std::size_t{ 1 },
                                     missing(link.starts, starts_of(link.receive())));
        }
    }
}

GCD_TEST(a_carrier_without_modulation_gives_no_lock)
{
    for (const double radians : { 0.031, 0.1, 0.41 }) {
        test_link link("polar:128,64");
        link.send_noise(60000);
        for (std::size_t at = 0; at < link.stream.size(); ++at) {
            link.stream[at] =
                link.stream[at] / 2 + std::sin(radians * static_cast<double>(at));
        }
        CPPUNIT_ASSERT(link.receive().llrs.empty());
    }
}

GCD_TEST(a_constant_payload_gives_no_wrong_lock_and_breaks_no_right_one)
{
    // Half a frame off, any repeated word of a polar code is a word of it too.
    for (const char* spec : { "polar:64,32", "golay:23,12" }) {
        for (const bool is_zero : { true, false }) {
            test_link link(spec);
            link.sigma = 0.7F;
            const bytes payload = is_zero ? bytes(link.sent_code->k())
                                          : random_bits(link.sent_code->k(), link.source);
            const auto send_constant = [&] {
                for (int frame = 0; frame < 180; ++frame) {
                    link.send(payload);
                }
            };
            link.send_noise(13);
            send_constant();
            CPPUNIT_ASSERT(link.receive().llrs.empty());
            link.warnings.erase(link.warnings.begin()); // that the sign cannot be told
            assert_one_warning(link, "whitening=pn9");

            link.send_random(60);
            send_constant();
            link.send_random(is_zero ? 20 : 0); // or the zeros could be a carrier
            const sync::aligned_frames found = link.receive();
            CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, locks_in(found));
            CPPUNIT_ASSERT_EQUAL(std::size_t{ 0 },
                                 missing(starts_of(found), link.starts));
            // The zeros before the first data could be a carrier too.
            CPPUNIT_ASSERT_GREATER(std::size_t{ is_zero ? 259U : 400U },
                                   starts_of(found).size());
        }
    }
}

GCD_TEST(a_crc_or_whitening_pins_a_constant_payload)
{
    for (const char* spec : { "polar:64,26,crc=crc6", "golay:23,12,whitening=pn9" }) {
        test_link link(spec);
        link.stream.resize(40);
        const bytes payload = random_bits(link.sent_code->k(), link.source);
        for (int frame = 0; frame < 40; ++frame) {
            link.send(payload);
        }
        CPPUNIT_ASSERT_MESSAGE(spec, starts_of(link.receive()) == link.starts);
    }
}

GCD_TEST(a_payload_that_holds_the_word_does_not_take_the_lock)
{
    test_link link("bch:63,57", ccsds_word);
    link.sigma = 0.3F;
    for (int frame = 0; frame < 60; ++frame) {
        bytes payload = random_bits(57, link.source);
        for (int bit = 0; bit < 32; ++bit) {
            payload[10 + bit] = 0x1ACFFC1DU >> (31 - bit) & 1U;
        }
        link.send(payload);
    }
    // The copy of the word comes first, and twice.
    std::fill_n(link.stream.begin(), 32, 0);
    std::fill_n(&link.stream[95], 8, 0);
    const std::vector<position> found = starts_of(link.receive());
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 0 }, missing(found, link.starts));
    CPPUNIT_ASSERT_GREATER(std::size_t{ 57 }, found.size());
}

GCD_TEST(a_code_that_cannot_tell_the_phase_says_so_once)
{
    for (const auto& [spec, bits, part] :
         { std::tuple("golay:24,12", 1, "is 180 degrees"),
           { "polar:64,32", 2, "90 or 180" } }) {
        test_link link(spec, "", 1, bits);
        link.send_random(60);
        CPPUNIT_ASSERT(starts_of(link.receive(100)) == link.starts);
        assert_one_warning(link, part);
        assert_one_warning(link, "send a sync_word");
    }
}

GCD_TEST(a_good_frame_of_a_steady_lock_goes_out_as_soon_as_it_is_whole)
{
    for (const auto& [spec, word, has_zeros] :
         { std::tuple(polar_with_crc, "", false),
           { "polar:128,64,crc=crc11,whitening=pn9", "", true },
           { "bch:63,45", ccsds_word, true } }) {
        test_link link(spec, word);
        link.sigma = link.sent_code->is_polar() ? 0.6F : 0.4F;
        const auto receiver = link.make_receiver();
        sync::aligned_frames found;
        for (std::size_t frames = 1; frames <= 300; ++frames) {
            link.stream.clear();
            link.send(has_zeros && frames > 200
                          ? bytes(link.sent_code->k())
                          : random_bits(link.sent_code->k(), link.source));
            receiver->feed(link.stream.data(), link.stream.size(), found);
            CPPUNIT_ASSERT_MESSAGE(text(spec, " ", frames),
                                   frames < 10 || found.origins.size() == frames);
        }
    }
}

GCD_TEST(a_sender_may_stop_and_start_at_any_offset_and_phase)
{
    for (const char* word : { "", ccsds_word }) {
        test_link link(polar_with_crc, word, 1, 2);
        for (int stop = 0; stop < 24; ++stop) {
            const std::size_t first = link.stream.size();
            link.send_random(8);
            link.turn(first, stop % 4);
            const std::size_t gap =
                128 * (link.source() % 30) + 2 * (1 + link.source() % 63);
            if (stop % 3 == 0) {
                link.send_noise(gap);
            }
            for (std::size_t at = 0; stop % 3 != 0 && at < gap; ++at) {
                link.send_bit(stop % 3 == 1);
            }
        }
        const auto receiver = link.make_receiver();
        sync::aligned_frames found;
        receiver->feed(link.stream.data(), link.stream.size(), found);
        CPPUNIT_ASSERT(starts_of(found) == link.starts);
        CPPUNIT_ASSERT(link.receive(7).llrs == found.llrs);
    }
}

GCD_TEST(a_long_run_of_zeros_is_counted_and_shows_no_lock_until_data_return)
{
    test_link link(polar_with_crc);
    link.sigma = 0.74F; // some of them fail
    link.send_random(20);
    for (int frame = 0; frame < 20000; ++frame) {
        link.send(bytes(64));
    }
    const auto receiver = link.make_receiver();
    sync::aligned_frames found;
    receiver->feed(link.stream.data(), link.stream.size(), found);
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 20 }, found.origins.size());
    CPPUNIT_ASSERT(!receiver->status().is_locked);
    const std::size_t fed = link.stream.size();
    link.send_random(20);
    receiver->feed(&link.stream[fed], link.stream.size() - fed, found);
    CPPUNIT_ASSERT(starts_of(found) == link.starts);
    CPPUNIT_ASSERT_LESS(std::size_t{ 300 }, found.origins.size());
    CPPUNIT_ASSERT(receiver->status().is_locked);
    CPPUNIT_ASSERT_EQUAL(std::uint64_t{ 0 }, receiver->status().missed_frames);
    CPPUNIT_ASSERT(link.warnings.empty());

    link.stream.resize(fed);
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 20 }, link.receive().origins.size());
    assert_one_warning(link, "20000 frames beside the signal were dropped");
}

GCD_TEST(a_sender_with_other_settings_is_named_and_no_constant_payload_is_blamed)
{
    const char* const other_spec = "polar:128,58,crc=crc11";
    for (const auto& [spec, word, own_word, is_differential, cause] :
         { std::tuple(other_spec, "", "", false, "the same spec"),
           { other_spec, ccsds_word, ccsds_word, false, "the same spec" },
           { polar_with_crc, "", "", true, "differential encoding" },
           { polar_with_crc, ccsds_word, ccsds_word, true, "differential encoding" },
           { polar_with_crc, ccsds_word, "0x034776C7", false, "sync_word" } }) {
        test_link link(spec, word);
        link.sigma = 0.2F;
        link.send_random(300);
        for (std::size_t at = 1; is_differential && at < link.stream.size(); ++at) {
            link.stream[at] *= link.stream[at - 1] > 0 ? -1 : 1;
        }
        link.sent_code = code::make(polar_with_crc);
        link.word = own_word;
        link.receive();
        assert_one_warning(link, cause);
        CPPUNIT_ASSERT(link.warnings[0].find("constant") == std::string::npos);
    }
}

GCD_TEST(bad_layouts_name_their_cause)
{
    assert_refused("has 4 bits", [] { return sync::stream_layout(24, "0110", 1); });
    assert_refused("repeats itself", [] { return sync::stream_layout(24, "0xAAAA", 1); });
    assert_refused("needs a sync_word", [] { return sync::stream_layout(24, "", 2); });
    assert_refused("frames_per_word is 0",
                   [] { return sync::stream_layout(24, ccsds_word, 0); });
    assert_refused("bits_per_symbol is 3",
                   [] { test_link("golay:24,12", "", 1, 3).receive(); });
    assert_refused("needs a sync_word", [] { test_link("polar:8192,4096").receive(); });
}

GCD_TEST(misaligned_frames_are_named_and_aligned_ones_are_not)
{
    for (const char* spec :
         { polar_with_crc, "golay:23,12", "hamming:7,4", "bch:63,45" }) {
        for (const std::size_t late : { 0, 1, 3 }) {
            test_link link(spec);
            link.send_random(300);
            alignment_watch watch(link.sent_code);
            const auto fault = watch.look_at({ &link.stream[late] }, 299);
            CPPUNIT_ASSERT_EQUAL_MESSAGE(
                text(spec, " ", late), late != 0, fault.has_value());
            CPPUNIT_ASSERT(!watch.look_at({ &link.stream[late] }, 299));
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
