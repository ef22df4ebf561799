// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/nr/rate_matching.h"
#include "testing/checks.h"

#include <gnuradio/gcd/nr.h>

// The encoders are compared with published vectors and with a model of the standard in
// python/gcd/tests/qa_nr.py.
namespace gr::gcd::testing {
namespace {

GCD_TEST(every_kind_of_block_reports_its_own_codeword_and_metric)
{
    for (const char* spec : { "nr-uci:20,3",
                              "nr-uci:77,11",
                              "nr-uci:40,12",
                              "nr-uci:250,19",
                              "nr-uci:100,21",
                              "nr-uci:1201,361",
                              "nr-dci:108,5,rnti=1",
                              "nr-dci:1728,140,rnti=0xFFFF",
                              "nr-dci:216,37",
                              "nr-bch" }) {
        const code::sptr tested = code::make(spec);
        const std::size_t n = tested->n();
        const noisy_frames sent(*tested, 5, 9, 1);
        const decoded result(tested, "soft_output=1", sent.llrs);
        CPPUNIT_ASSERT_MESSAGE(
            spec, result.bits == sent.payloads && result.codewords == sent.codewords);
        CPPUNIT_ASSERT(decoded(tested, "", sent.llrs).bits == sent.payloads);
        CPPUNIT_ASSERT(result.status[4].ok && result.status[4].confidence > 0.99);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            soft_weight(&sent.codewords[4 * n], &sent.llrs[4 * n], n),
            result.status[4].metric,
            1e-2);
        CPPUNIT_ASSERT(soft_weight(sent.codewords.data(), result.soft_bits.data(), n) ==
                       0);

        const decoded_list list(
            *tested, *decoder_for(tested, "list_size=6"), sent.llrs.data());
        CPPUNIT_ASSERT(std::is_sorted(list.metrics.begin(), list.metrics.end()));
        CPPUNIT_ASSERT(std::equal(list.bits.data(),
                                  list.bits.data() + tested->k(),
                                  sent.payloads.data()) &&
                       list.ok[0] == 1);
        for (std::size_t entry = 0; entry < 6; ++entry) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                soft_weight(&list.codewords[entry * n], sent.llrs.data(), n),
                list.metrics[entry],
                1e-2);
        }
    }
}

GCD_TEST(blind_decoding_reports_the_rnti)
{
    for (const int rnti : { 0, 1, 0x1234, 0xFFFF }) {
        for (const std::string size : { "nr-dci:216,37", "nr-dci:108,9" }) {
            const noisy_frames sent(
                *code::make(size + ",rnti=" + std::to_string(rnti)), 3, 9, 2);
            const decoded blind(code::make(size + ",rnti=unknown"), "", sent.llrs);
            CPPUNIT_ASSERT(blind.bits == sent.payloads && blind.status[2].ok &&
                           blind.status[2].rnti == rnti);
            CPPUNIT_ASSERT(
                !decoded(code::make(size + ",rnti=2"), "", sent.llrs).status[0].ok);
        }
    }
}

GCD_TEST(the_mother_length_turns_at_its_thresholds)
{
    const auto length = [](std::size_t k, std::size_t e) {
        return nr::rate_matching(k, e, 10).mother_length();
    };
    CPPUNIT_ASSERT(length(40, 144) == 128 && length(40, 145) == 256);   // E <= 9/8 * 128
    CPPUNIT_ASSERT(length(80, 144) == 128 && length(81, 144) == 256);   // K/E < 9/16
    CPPUNIT_ASSERT(length(32, 2000) == 256 && length(33, 2000) == 512); // a rate of 1/8
    CPPUNIT_ASSERT(length(18, 21) == 32 && length(500, 8192) == 1024);
}

GCD_TEST(bch_fields_survive_packing_for_every_l_max)
{
    std::mt19937 source(3);
    for (unsigned trial = 0; trial < 96; ++trial) {
        const unsigned l_max = trial % 3 == 0 ? 64 : trial % 3 * 4;
        nr::bch_message message{ {},
                                 trial % 16,
                                 trial / 16 % 2,
                                 l_max == 64 ? 0 : trial % 2,
                                 l_max == 64 ? trial % 8 : 0 };
        std::copy_n(random_bits(24, source).begin(), 24, message.mib.begin());
        const nr::bch_message read =
            nr::unpack_bch(nr::pack_bch(message, 10 * trial, l_max), 10 * trial, l_max);
        CPPUNIT_ASSERT(read.mib == message.mib && read.sfn_lsb4 == message.sfn_lsb4 &&
                       read.half_frame == message.half_frame);
        CPPUNIT_ASSERT(read.kssb_msb == message.kssb_msb &&
                       read.ssb_index_msb3 == message.ssb_index_msb3);
    }
    assert_refused("cell_id is 1008", [] { nr::unpack_bch({}, 1008, 8); });
    assert_refused("l_max is 5", [] { nr::pack_bch({}, 1, 5); });
}

GCD_TEST(confidence_predicts_the_errors_of_every_kind_of_block)
{
    for (const auto& [spec, eb_n0] : { std::pair("nr-uci:40,9", 1.0),
                                       std::pair("nr-uci:108,16", 1.0),
                                       std::pair("nr-uci:128,32", 1.0),
                                       std::pair("nr-dci:216,20,rnti=1", 3.0) }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames sent(*tested, 1000, eb_n0, 4);
        const decoded result(tested, "soft_output=1", sent.llrs);
        // In each half, sure and unsure, so that no constant can pass.
        std::array<double, 2> predicted{};
        std::array<double, 2> observed{};
        for (std::size_t frame = 0, k = tested->k(); frame < 1000; ++frame) {
            const double doubt = 1 - result.status[frame].confidence;
            predicted.at(doubt < 0.2 ? 0 : 1) += doubt;
            observed.at(doubt < 0.2 ? 0 : 1) += std::equal(&result.bits[frame * k],
                                                           &result.bits[frame * k] + k,
                                                           &sent.payloads[frame * k])
                                                    ? 0
                                                    : 1;
        }
        CPPUNIT_ASSERT_MESSAGE(spec, observed[1] > 40 && observed[1] > 2 * observed[0]);
        for (std::size_t half = 0; half < 2; ++half) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(spec,
                                                 predicted.at(half),
                                                 observed.at(half),
                                                 3 + 3.5 * std::sqrt(predicted.at(half)));
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
