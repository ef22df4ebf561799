// SPDX-License-Identifier: GPL-3.0-or-later
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>

#include <algorithm>
#include <array>
#include <limits>

namespace gr::gcd::testing {
namespace {

GCD_TEST(bad_specs_quote_the_value_and_say_what_is_allowed)
{
    const std::vector<std::pair<std::string, std::string>> complaints{
        { "turbo:8,4", "'turbo:8,4' is of no known family; specs look like hamming:7,4" },
        { "golay", "expected two sizes" },
        { "golay:24,13", "not 24,13 but 23,12 or 24,12" },
        { "hamming:7,5", "such as 7,4" },
        { "bch:63,44", "K = 57, 51, 45, 39, 36" },
        { "bch:64,45", "for a parity bit, use ebch" },
        { "rm:64,40", "K = 1, 7, 22, 42, 57, 63, 64" },
        { "random:4097,1", "N is '4097' but must be a whole number from 1 to 4096" },
        { "random:8,9", "K is '9' but must be a whole number from 1 to 8" },
        { "random:8,4,sed=1", "'sed' is not an option of this code, which takes seed" },
        { "crc:64,53,poly=crc8", "the CRC has 8 bits but N - K is 11" },
        { "h:/no/such/file", "file '/no/such/file': No such file" },
        { "polar:131072,4", "from 1 to 65536" },
        { "polar:16,8,crc=crc11", "hold K and the CRC: 19 bits" },
        { "polar:16,4,crc=crc7", "'crc7' but must be none, crc6" },
        { "polar:16,4,crc=crc6,crc=crc6", "'crc' is given twice" },
        { "polar:64,4,crc=0x1021", "looks like crc16 without its highest term" },
        { "polar:16,4,construction=x", "'x' but must be matched, 5g, ga, bec or rm" },
        { "polar:2048,4,construction=5g", "ends at 1024" },
        { "polar:16,4,systematic=maybe", "'maybe' but must be true or false" },
        { "polar:4,2,frozen=1,1", "position 1 twice" },
        { "polar:4,2,frozen=[0, 4]", "'4' but must be a whole number from 0 to 3" },
        { "polar:4,2,frozen=0", "has 1 positions; expected N - K - CRC bits = 2" },
        { "nr-uci:100,2", "3 to 1706" },
        { "nr-uci:9000,1707", "3 to 1706" },
        { "nr-uci:20,12", "5.3.1 needs K + n_PC <= E" },
        { "nr-uci:8193,100", "5.4.1 allows at most 8192" },
        { "nr-dci:864,141", "at most 140" },
        { "nr-dci:216,37,rnti=65536", "from 0 to 65535" },
        { "nr-bch:864,31", "one size, 864,32" },
    };
    for (const auto& complaint : complaints) {
        assert_refused(complaint.second, [&] { code::make(complaint.first); });
    }
}

GCD_TEST(bad_options_do_too)
{
    const std::vector<std::array<std::string, 3>> complaints{
        { "golay:24,12",
          "lists=2",
          "'lists' is not a decoder option; choose from algorithm" },
        { "golay:24,12", "viterbi", "'viterbi' but must be one of auto, gcd" },
        { "golay:24,12",
          "list_size=0",
          "'0' but must be a whole number from 1 to 65536" },
        { "golay:24,12", "tolerated_loss=nan", "'nan' but must be a number from 0 to 1" },
        { "golay:24,12", "parallel_bits=13", "from 0 to 12" },
        { "golay:24,12", "scl", "needs a polar code" },
        { "golay:24,12", "adaptive=1", "need a polar code" },
        { "golay:24,12", "esd,max_queries=5", "cannot be truncated" },
        { "rm:64,42", "esd", "K is 42 but algorithm esd takes at most 26" },
        { "polar:64,32", "list_size=257", "from 1 to 256" },
        { "polar:64,32", "sc,list_size=2", "1 for algorithm sc" },
        { "polar:64,32", "adaptive=1", "needs a code with a CRC" },
        { "polar:64,32", "crc_mode=fold", "has no CRC" },
        { "polar:64,32", "tree=32/16", "add up to 48 but must add up to 64" },
        { "polar:64,32", "tree=16/32/16", "leaf of length 32 at position 16" },
        { "polar:256,128", "tree=256", "[256,128]" },
        { "polar:64,32", "leaf_list_sizes=2/2", "has 2 entries but the tree has" },
    };
    for (const auto& complaint : complaints) {
        assert_refused(complaint[2],
                       [&] { decoder_for(code::make(complaint[0]), complaint[1]); });
    }
    decoder_options assigned;
    assigned.list_size = 0;
    assert_refused("list_size is '0'",
                   [&] { decoder::make(code::make("pocsag"), assigned); });
}

GCD_TEST(options_survive_being_written_as_text)
{
    const std::string text = "algorithm=scl-gcd,list_size=4,tolerated_loss=1e-05,stop_"
                             "margin=auto,tree=32/32,adaptive=true";
    CPPUNIT_ASSERT_EQUAL(text, decoder_options::parse(text).to_string());
    CPPUNIT_ASSERT_EQUAL(
        text,
        decoder_options::parse("scl_gcd, list-size=4,tree=[32, "
                               "32],adaptive=on,stop_margin=auto,tolerated_loss=0.00001")
            .to_string());
}

std::vector<std::pair<std::string, std::string>> typical_decoders()
{
    return { { "golay:24,12", "auto" },
             { "ebch:64,51", "gcd,list_size=3,max_queries=300" },
             { "rm:16,5", "auto" },
             { "hamming:15,11", "gnd" },
             { "polar:128,64,crc=crc11", "list_size=8" },
             { "polar:256,100,crc=crc8", "list_size=32,adaptive=1" },
             { "polar:64,30", "sc" },
             { "nr-uci:90,15", "list_size=4" },
             { "nr-dci:100,30,rnti=5", "list_size=4" } };
}

GCD_TEST(any_mix_of_values_gives_valid_output)
{
    const std::array<float, 12> extremes{ NAN,    HUGE_VALF, -HUGE_VALF, 0,
                                          -0.0F,  1e-44F,    -1e-40F,    1e38F,
                                          -3e38F, 1,         -1,         1e-20F };
    std::mt19937 source(1);
    for (const auto& [spec, options] : typical_decoders()) {
        const code::sptr tested = code::make(spec);
        std::vector<float> soft = noisy_frames(*tested, 36, 3, 2).llrs;
        for (std::size_t at = 0; at < soft.size(); ++at) {
            const std::size_t frame = at / tested->n();
            const bool spared = frame >= 24 && source() % 8 != 0;
            soft[at] =
                spared ? soft[at]
                       : extremes.at(frame < 12 ? frame : source() % (frame % 12 + 1));
        }
        for (const std::string& kernels : available_kernels()) {
            const bool soft_output =
                options.find("adaptive") == std::string::npos && kernels == "generic";
            for (const char* extra : { "",
                                       soft_output ? ",soft_output=1,tolerated_loss=1e-9"
                                                   : ",positive_means=0" }) {
                const decoded result(
                    tested, text(options, extra, ",kernels=", kernels), soft);
                CPPUNIT_ASSERT(
                    *std::max_element(result.bits.begin(), result.bits.end()) <= 1);
                CPPUNIT_ASSERT(tested->crc_length() > 0 ||
                               encode(*tested, result.bits) == result.codewords);
                for (const frame_status& status : result.status) {
                    CPPUNIT_ASSERT_MESSAGE(
                        spec, std::isfinite(status.metric) && status.metric >= 0);
                    CPPUNIT_ASSERT_MESSAGE(
                        spec,
                        extra[0] == '\0' || !soft_output ||
                            (status.confidence >= 0 && status.confidence <= 1));
                }
                CPPUNIT_ASSERT_MESSAGE(
                    spec,
                    std::all_of(result.soft_bits.begin(),
                                result.soft_bits.end(),
                                [](float llr) { return std::isfinite(llr); }));
            }
        }
    }
}

GCD_TEST(scale_and_sign_convention_leave_decisions_alone)
{
    for (const auto& [spec, options] : typical_decoders()) {
        const code::sptr tested = code::make(spec);
        const std::vector<float> soft = noisy_frames(*tested, 60, 2, 3).llrs;
        for (const std::string& kernels : available_kernels()) {
            const std::string chosen = text(options, ",kernels=", kernels);
            const decoded expected(tested, chosen, soft);
            for (const float scale : { 1e-6F, 0.01F, 100.0F, 1e6F, -1.0F }) {
                std::vector<float> scaled = soft;
                for (float& value : scaled) {
                    value *= scale;
                }
                CPPUNIT_ASSERT_MESSAGE(
                    text(spec, " ", chosen),
                    decoded(
                        tested, chosen + (scale < 0 ? ",positive_means=0" : ""), scaled)
                            .bits == expected.bits);
            }
        }
    }
}

GCD_TEST(outliers_and_shortened_bits_cost_the_lanes_no_frames)
{
    const code::sptr tested = code::make("polar:256,128,crc=crc11");
    for (const float outlier : { 300.0F, 1e4F, 1e20F, HUGE_VALF }) {
        for (const std::size_t every : { 200, 16 }) {
            noisy_frames sent(*tested, 400, 1, 4);
            for (std::size_t at = 0; at < sent.llrs.size(); at += every) {
                sent.llrs[at] = sent.codewords[at] != 0 ? outlier : -outlier;
            }
            const std::size_t in_floats =
                decoded(tested, "precision=float32", sent.llrs).errors(sent.payloads);
            CPPUNIT_ASSERT(in_floats > 10 && in_floats < 200);
            CPPUNIT_ASSERT(decoded(tested, "", sent.llrs).errors(sent.payloads) <=
                           in_floats + 3);
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
