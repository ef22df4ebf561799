// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/selection.h"
#include "core/polar/leaf_search.h"
#include "testing/checks.h"
#include "testing/plain_scl.h"

#include <gnuradio/gcd/code_info.h>
#include <gnuradio/gcd/kernels.h>

#include <numeric>
#include <set>

namespace gr::gcd::testing {
namespace {

std::vector<bool> frozen_mask(const code& code)
{
    std::vector<bool> frozen(code.n());
    for (const std::size_t position : frozen_positions(code)) {
        frozen[position] = true;
    }
    return frozen;
}

llr_vector for_bit_zero(const std::vector<float>& soft)
{
    llr_vector llrs(soft.size());
    std::transform(soft.begin(), soft.end(), llrs.begin(), std::negate<>());
    return llrs;
}

GCD_TEST(bit_wise_lists_equal_the_plain_decoders)
{
    unsigned seed = 0;
    for (const char* spec :
         { "polar:2,1", "polar:16,16", "polar:32,13", "polar:64,40,construction=rm" }) {
        const code::sptr tested = code::make(spec);
        for (const std::size_t list_size : { 1, 3, 8, 20 }) {
            const std::vector<float> soft = noisy_frames(*tested, 1, 1, ++seed).llrs;
            bytes expected;
            for (const plain_path& path : plain_scl({ {} },
                                                    for_bit_zero(soft),
                                                    frozen_mask(*tested),
                                                    tested->n(),
                                                    list_size)) {
                const bytes codeword = plain_transform(path.u);
                expected.insert(expected.end(), codeword.begin(), codeword.end());
            }
            expected.resize(list_size * tested->n());
            for (const std::string& kernels : available_kernels()) {
                const decoder::sptr scl = decoder_for(
                    tested,
                    "scl,precision=float32,list_size=" + std::to_string(list_size) +
                        ",kernels=" + kernels);
                CPPUNIT_ASSERT(decoded_list(*tested, *scl, soft.data()).codewords ==
                               expected);
            }
        }
    }
}

//! The paper's proposition, at each leaf of one frame, from bit-wise SCL's own paths.
void assert_leaves_are_no_worse(const mother_code& code,
                                const std::string& tree,
                                std::size_t list_size,
                                unsigned seed)
{
    const decoder_options options = decoder_options::parse(
        "max_queries=0,list_size=" + std::to_string(list_size) + ",tree=" + tree);
    const pruned_tree nodes =
        tree == "fast" ? prune(code.unfrozen(), code.n(), is_fast_leaf)
                       : prune_to(code.unfrozen(), code.n(), options.leaf_lengths);
    const llr_vector channel = for_bit_zero(noisy_frames(code, 1, 2, seed).llrs);
    const stop_check never;
    leaf_search search(options, never);
    std::vector<plain_path> paths(1);
    for (const leaf_code& leaf : plan_leaves(code, nodes, {}, options)) {
        std::vector<float> llrs(leaf.length * list_size);
        std::vector<double> metrics;
        for (const plain_path& path : paths) {
            const llr_vector own = node_llrs(channel, path.u, leaf.length);
            for (std::size_t position = 0; position < leaf.length; ++position) {
                llrs[position * list_size + metrics.size()] =
                    static_cast<float>(own[position]);
            }
            metrics.push_back(path.metric);
        }
        leaf_report report;
        const std::vector<extension> guessed =
            search.run(leaf, llrs.data(), list_size, metrics, report);
        paths = plain_scl(
            paths, channel, frozen_mask(code), leaf.offset + leaf.length, list_size);
        CPPUNIT_ASSERT(guessed.size() == paths.size());
        for (std::size_t rank = 0; rank < paths.size(); ++rank) {
            CPPUNIT_ASSERT(guessed[rank].metric <= paths[rank].metric + 1e-3);
        }
    }
}

GCD_TEST(a_gcd_leaf_is_no_worse_than_bit_wise_scl)
{
    const auto tested =
        std::dynamic_pointer_cast<mother_code>(code::make("polar:128,75"));
    for (unsigned seed = 0; seed < 6; ++seed) {
        assert_leaves_are_no_worse(*tested, "fast", seed % 2 == 0 ? 8 : 32, seed);
        assert_leaves_are_no_worse(
            *tested, "32/16/16/16/16/32", seed % 2 == 0 ? 8 : 32, seed);
    }
}

/*!
 * Whole numbers whose mean magnitude is the one that the lanes scale to, so that they and
 * floats do the same arithmetic and can differ only in how they break ties.
 */
std::vector<float> exactly_quantized(const code& code, unsigned seed)
{
    std::vector<float> soft = noisy_frames(code, 1, 2, seed).llrs;
    auto missing = static_cast<float>(std::max(256 * code.k(), 32 * code.n()));
    const float scale =
        missing /
        std::accumulate(soft.begin(), soft.end(), 0.0F, [](float sum, float value) {
            return sum + std::fabs(value);
        });
    for (float& value : soft) {
        value = std::copysign(
            std::max(std::round(std::fabs(value) * scale), poorly_resolved + 2.0F),
            value);
        missing -= std::fabs(value);
    }
    for (std::size_t at = 0; missing != 0; at = (at + 1) % soft.size()) {
        const float step =
            std::fabs(soft[at]) > poorly_resolved + 1 ? std::copysign(1.0F, missing) : 0;
        soft[at] += soft[at] < 0 ? -step : step;
        missing -= step;
    }
    return soft;
}

GCD_TEST(a_lane_leaf_lists_what_algorithm_4_does)
{
    // Each code is a single leaf: rate 1, one and two parity checks, and repeated cores.
    unsigned seed = 0;
    for (const char* spec : { "polar:16,16",
                              "polar:64,64",
                              "polar:16,15",
                              "polar:32,31",
                              "polar:64,63",
                              "polar:16,14",
                              "polar:64,62",
                              "polar:16,3",
                              "polar:32,2",
                              "polar:16,4,frozen=0/1/2/3/4/5/6/7/8/9/10/11" }) {
        const code::sptr tested = code::make(spec);
        for (const int list_size : { 1, 2, 3, 7, 8, 13, 32, 50, 128, 256 }) {
            const std::string list = "list_size=" + std::to_string(list_size);
            const std::vector<float> soft = exactly_quantized(*tested, ++seed);
            const decoder::sptr printed =
                decoder_for(tested, list + ",precision=float32,max_queries=0");
            CPPUNIT_ASSERT(printed->leaves().size() == 1);
            const decoded_list expected(*tested, *printed, soft.data());
            for (const std::string& kernels : available_kernels()) {
                const decoded_list found(
                    *tested,
                    *decoder_for(tested, text(list, ",kernels=", kernels)),
                    soft.data());
                CPPUNIT_ASSERT_MESSAGE(spec + (" " + list),
                                       found.metrics == expected.metrics);
                CPPUNIT_ASSERT(encode(*tested, found.bits) == found.codewords);
            }
        }
    }
}

GCD_TEST(lanes_find_the_best_path_that_floats_find)
{
    unsigned seed = 0;
    for (const char* spec :
         { "polar:8,6", "polar:64,20", "polar:256,170", "polar:2048,700" }) {
        const code::sptr tested = code::make(spec);
        for (const std::string options : { "list_size=1",
                                           "list_size=5",
                                           "list_size=16",
                                           "scl,list_size=8",
                                           "list_size=32",
                                           "list_size=40",
                                           "list_size=200" }) {
            std::vector<float> soft;
            while (soft.size() < 20 * tested->n()) {
                const std::vector<float> frame = exactly_quantized(*tested, ++seed);
                soft.insert(soft.end(), frame.begin(), frame.end());
            }
            const decoded lanes(tested, options, soft);
            const decoded floats(tested, options + ",precision=float32", soft);
            int different = 0;
            for (std::size_t frame = 0; frame < 20; ++frame) {
                different +=
                    lanes.status[frame].metric == floats.status[frame].metric ? 0 : 1;
            }
            CPPUNIT_ASSERT_MESSAGE(spec + (" " + options), different <= 1); // a tie
        }
    }
}

GCD_TEST(results_depend_neither_on_the_kernels_nor_on_the_batch)
{
    const code::sptr tested = code::make("polar:128,64,crc=crc11");
    const noisy_frames sent(*tested, 71, 1.5, 1);
    for (const std::string options : { "sc",
                                       "list_size=2",
                                       "list_size=8",
                                       "list_size=12",
                                       "list_size=32",
                                       "list_size=20",
                                       "list_size=70",
                                       "list_size=256",
                                       "list_size=8,soft_output=1",
                                       "list_size=32,soft_output=1",
                                       "list_size=100,soft_output=1",
                                       "list_size=32,adaptive=1" }) {
        const decoded expected(tested, options + ",kernels=generic", sent.llrs);
        for (const std::string& kernels : available_kernels()) {
            const std::string chosen = text(options, ",kernels=", kernels);
            CPPUNIT_ASSERT(
                decoded(tested, chosen + ",precision=float32", sent.llrs).bits ==
                decoded(tested, options + ",kernels=generic,precision=float32", sent.llrs)
                    .bits);
            if (kernels == "volk") {
                continue;
            }
            CPPUNIT_ASSERT(decoded(tested, chosen, sent.llrs).codewords ==
                           expected.codewords);
            const decoder::sptr one_by_one = decoder_for(tested, chosen);
            bytes codewords(expected.codewords.size());
            for (std::size_t frame = 0; frame < expected.status.size(); ++frame) {
                frame_status status;
                one_by_one->decode(&sent.llrs[128 * frame],
                                   1,
                                   { nullptr, &codewords[128 * frame], &status });
                CPPUNIT_ASSERT(status.queries == expected.status[frame].queries);
            }
            CPPUNIT_ASSERT(codewords == expected.codewords);
        }
    }
}

GCD_TEST(a_list_of_every_word_is_maximum_likelihood)
{
    for (const char* spec : { "polar:2,1",
                              "polar:8,4",
                              "polar:16,4",
                              "polar:16,4,systematic=1",
                              "polar:32,2,crc=crc6",
                              "polar:20,5" }) {
        const code::sptr tested = code::make(spec);
        const bytes all = every_codeword(*tested);
        const noisy_frames sent(*tested, 50, 0, 2);
        const decoded result(
            tested,
            "min_evidence=off,list_size=" +
                std::to_string(1U << (tested->k() + tested->crc_length())),
            sent.llrs);
        for (std::size_t frame = 0; frame < 50; ++frame) {
            double lightest = HUGE_VAL;
            for (std::size_t at = 0; at < all.size(); at += tested->n()) {
                lightest = std::min(
                    lightest,
                    soft_weight(&all[at], &sent.llrs[frame * tested->n()], tested->n()));
            }
            CPPUNIT_ASSERT_DOUBLES_EQUAL(lightest, result.status[frame].metric, 1e-4);
            CPPUNIT_ASSERT(result.status[frame].exact && result.status[frame].ok);
        }
    }
}

GCD_TEST(folding_lists_only_valid_words_and_claims_no_check)
{
    for (const char* spec : { "polar:128,64,crc=crc11",
                              "polar:64,16,crc=crc24c,systematic=1",
                              "nr-dci:108,20,rnti=77" }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames noise(*tested, 100, -20, 3);
        const decoded folded(tested, "crc_mode=fold", noise.llrs);
        CPPUNIT_ASSERT(encode(*tested, folded.bits) == folded.codewords);
        CPPUNIT_ASSERT(std::count_if(folded.status.begin(),
                                     folded.status.end(),
                                     std::mem_fn(&frame_status::ok)) <= 3);

        const noisy_frames clean(*tested, 100, 9, 4);
        const decoded result(tested, "crc_mode=fold", clean.llrs);
        CPPUNIT_ASSERT(result.bits == clean.payloads);
        CPPUNIT_ASSERT(std::all_of(
            result.status.begin(), result.status.end(), std::mem_fn(&frame_status::ok)));
    }
}

GCD_TEST(parity_bits_hold_on_every_path)
{
    // A listed word differs from its payload's codeword through the 6 CRC bits alone, in
    // at most 64 ways. Were the 3 parity bits free during the search, there would be 512.
    const code::sptr tested = code::make("nr-uci:64,12");
    const std::vector<float> soft = noisy_frames(*tested, 1, -3, 5).llrs;
    const decoded_list list(*tested, *decoder_for(tested, "list_size=256"), soft.data());
    const bytes proper = encode(*tested, list.bits);
    std::set<bytes> differences;
    for (std::size_t at = 0; at < proper.size(); at += 64) {
        bytes difference(64);
        std::transform(&proper[at],
                       &proper[at] + 64,
                       &list.codewords[at],
                       difference.begin(),
                       std::bit_xor<>());
        differences.insert(difference);
    }
    CPPUNIT_ASSERT(differences.size() > 32 && differences.size() <= 64);
}

GCD_TEST(leaves_keep_their_own_list_sizes_and_obey_truncations)
{
    const code::sptr tested = code::make("polar:64,40");
    const noisy_frames sent(*tested, 50, 2, 6);
    const auto work = [&](const std::string& options) {
        const decoder::sptr searching =
            decoder_for(tested, "tree=16/16/32,precision=float32," + options);
        searching->decode(sent.llrs.data(), 50, {});
        return searching->leaves().back();
    };
    CPPUNIT_ASSERT(work("leaf_list_sizes=2/5/1").processors == 50UL * 5);
    CPPUNIT_ASSERT(work("max_queries=2").rounds <= 50UL * 2);
    const std::uint64_t unlimited = work("max_queries=0").queries;
    for (const char* truncation : { "max_soft_weight=2",
                                    "tolerated_loss=0.05",
                                    "stop_margin=3",
                                    "stop_margin=auto" }) {
        CPPUNIT_ASSERT_MESSAGE(truncation, work(truncation).queries < unlimited);
    }
}

GCD_TEST(the_longest_code_decodes)
{
    for (const char* spec :
         { "polar:65536,32768,crc=crc32", "polar:65536,4000,crc=crc32" }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames sent(*tested, 2, 1.6, 7);
        CPPUNIT_ASSERT(decoded(tested, "list_size=4", sent.llrs).bits == sent.payloads);
    }
}

} // namespace
} // namespace gr::gcd::testing
