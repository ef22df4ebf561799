// SPDX-License-Identifier: GPL-3.0-or-later
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>

#include <algorithm>
#include <random>

namespace gr::gcd::testing {
namespace {

//! Decodes \p in in two calls, the first of a few frames.
bytes codewords_from(const code::sptr& tested,
                     const std::string& options,
                     const input_items& in,
                     std::size_t frames,
                     std::vector<frame_status>& status)
{
    const std::size_t n = tested->n();
    bytes codewords(frames * n);
    status.assign(frames, {});
    const decoder::sptr decoding = decoder_for(tested, options);
    decoding->set_warning_handler([](const std::string&) {});
    decoding->decode_items(in, 3, { nullptr, codewords.data(), status.data() });
    decoding->decode_items(
        in.after(3 * n), frames - 3, { nullptr, &codewords[3 * n], &status[3] });
    return codewords;
}

void expect_as_from_floats(const code::sptr& tested,
                           const std::string& options,
                           const input_items& in,
                           const std::vector<float>& soft,
                           const std::string& of_floats = "")
{
    const std::size_t frames = soft.size() / tested->n();
    std::vector<frame_status> status;
    std::vector<frame_status> expected;
    const std::string name = tested->spec() + " " + options;
    CPPUNIT_ASSERT_MESSAGE(
        name,
        codewords_from(tested, options, in, frames, status) ==
            codewords_from(
                tested, options + of_floats, { soft.data() }, frames, expected));
    for (std::size_t frame = 0; frame < frames; ++frame) {
        CPPUNIT_ASSERT_MESSAGE(name,
                               status[frame].ok == expected[frame].ok &&
                                   status[frame].metric == expected[frame].metric &&
                                   status[frame].evidence == expected[frame].evidence);
    }
}

std::vector<std::int8_t> as_bytes(const std::vector<float>& llrs)
{
    std::vector<std::int8_t> values(llrs.size());
    std::transform(llrs.begin(), llrs.end(), values.begin(), [](float llr) {
        return static_cast<std::int8_t>(std::clamp(20 * llr, -128.0F, 127.0F));
    });
    return values;
}

GCD_TEST(every_format_decodes_as_its_floats_do)
{
    for (const char* spec : { "bch:125,104",
                              "bch:63,45",
                              "golay:24,12",
                              "ebch:64,51",
                              "polar:128,64,crc=crc11",
                              "polar:100,50,crc=crc6" }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames sent(*tested, 40, 6, 1);
        const std::vector<std::int8_t> values = as_bytes(sent.llrs);
        for (const std::string options :
             { "positive_means=1", "positive_means=0,max_corrected=2" }) {
            const float one = options == "positive_means=1" ? 1 : -1;
            expect_as_from_floats(tested,
                                  options,
                                  { values.data(), input_format::int8 },
                                  { values.begin(), values.end() });
            for (const std::size_t skipped : { 0, 5, 8, 15 }) {
                std::vector<float> soft;
                bytes bits(skipped, 1);
                bytes packed((skipped + values.size() + 7) / 8, 0xff);
                for (const std::int8_t value : values) {
                    packed[bits.size() / 8] ^= value > 0 ? 0 : 0x80 >> bits.size() % 8;
                    bits.push_back(value > 0 ? 3 : 2); // only the lowest bit counts
                    soft.push_back(value > 0 ? one : -one);
                }
                expect_as_from_floats(
                    tested, options, { bits.data(), input_format::bits, skipped }, soft);
                expect_as_from_floats(tested,
                                      options,
                                      { packed.data(), input_format::packed, skipped },
                                      soft);
            }
        }
    }
}

GCD_TEST(sc_takes_bytes_without_rounding)
{
    for (const char* spec : { "polar:8,4",
                              "polar:16,9",
                              "polar:128,64,crc=crc11",
                              "polar:1024,512",
                              "pac:64,32" }) {
        const code::sptr tested = code::make(spec);
        // Whole batches, and one that is not.
        const std::vector<std::int8_t> values =
            as_bytes(noisy_frames(*tested, 3 + 64 + 9, 2, 2).llrs);
        for (const std::string& kernels : available_kernels()) {
            expect_as_from_floats(tested,
                                  "sc,kernels=" + kernels,
                                  { values.data(), input_format::int8 },
                                  { values.begin(), values.end() },
                                  ",precision=float32");
        }
    }
}

GCD_TEST(one_decoder_takes_one_format_after_another)
{
    constexpr std::size_t frames = 40;
    for (const auto& [spec, options] :
         { std::pair("bch:63,45", ""), std::pair("polar:64,32", "sc") }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames sent(*tested, frames, 3, 3);
        bytes noise(sent.llrs.size());
        std::generate(noise.begin(), noise.end(), std::minstd_rand(1));
        const decoder::sptr used = decoder_for(tested, options);
        for (const input_format format : { input_format::bits, input_format::int8 }) {
            for (const input_items& in : { input_items{ noise.data(), format },
                                           input_items{ sent.llrs.data() } }) {
                bytes found(frames * tested->k());
                bytes expected = found;
                used->decode_items(in, frames, { found.data() });
                decoder_for(tested, options)
                    ->decode_items(in, frames, { expected.data() });
                CPPUNIT_ASSERT(found == expected);
            }
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
