// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/pattern_tree.h"
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>
#include <gnuradio/gcd/simulation.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace gr::gcd::testing {
namespace {

std::vector<std::string> patterns_in_order(const std::vector<float>& weights,
                                           std::size_t count)
{
    pattern_tree tree;
    tree.reset(0, weights.size());
    std::vector<std::string> patterns;
    do {
        std::string& text = patterns.emplace_back(weights.size(), '0');
        tree.for_each_rank(tree.visited() - 1,
                           [&](std::size_t rank) { text[rank] = '1'; });
    } while (patterns.size() < count &&
             tree.advance([&](std::size_t rank) { return weights[rank]; }));
    return patterns;
}

GCD_TEST(the_papers_five_patterns)
{
    const std::vector<std::string> expected{ "0000", "1000", "0100", "0010", "1100" };
    CPPUNIT_ASSERT(patterns_in_order({ 0.5, 1.0, 1.2, 1.9 }, 5) == expected);
}

GCD_TEST(ties_go_by_size_and_then_lexicographically)
{
    const std::vector<std::string> expected{ "0000", "1000", "0100", "0010",
                                             "0001", "1100", "1010", "1001",
                                             "0110", "0101", "0011", "1110",
                                             "1101", "1011", "0111", "1111" };
    CPPUNIT_ASSERT(patterns_in_order({ 1, 1, 1, 1 }, 99) == expected);
    CPPUNIT_ASSERT(patterns_in_order({ 0, 0, 0, 0 }, 99) == expected);
}

GCD_TEST(the_rank_of_the_truth_is_counted)
{
    // 0, 0.5, 1, 1.25, 1.5 and 1.75 are no heavier than the errors' 0.5 + 1.25.
    CPPUNIT_ASSERT(rank_of_true_pattern({ -0.5, 1, -1.25, 2 }, 99) == 6);
    CPPUNIT_ASSERT(rank_of_true_pattern({ -0.5, 1, -1.25, 2 }, 4) == 4);
    CPPUNIT_ASSERT(rank_of_true_pattern({ 0.5, 1 }, 99) == 1);
}

void assert_list_is_lightest(const code& code,
                             const bytes& all,
                             decoder& tested,
                             const std::vector<float>& soft)
{
    const std::size_t n = code.n();
    std::vector<double> weights;
    for (std::size_t at = 0; at < all.size(); at += n) {
        weights.push_back(soft_weight(&all[at], soft.data(), n));
    }
    std::sort(weights.begin(), weights.end());
    weights.resize(*tested.options().list_size, HUGE_VAL);

    const decoded_list list(code, tested, soft.data());
    const std::string context = code.spec() + " " + tested.options().to_string();
    CPPUNIT_ASSERT_MESSAGE(context, encode(code, list.bits) == list.codewords);
    std::set<bytes> distinct;
    for (std::size_t entry = 0; entry < weights.size(); ++entry) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(
            context, weights[entry], list.metrics[entry], 1e-3);
        if (!std::isinf(weights[entry])) {
            const std::uint8_t* const word = &list.codewords[entry * n];
            CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(
                context, weights[entry], soft_weight(word, soft.data(), n), 1e-3);
            CPPUNIT_ASSERT_MESSAGE(context, distinct.emplace(word, word + n).second);
        }
    }
}

//! Noise as it is, rounded so that weights tie, or partly erased.
std::vector<float> awkward_frame(const code& code, unsigned seed)
{
    std::vector<float> soft = noisy_frames(code, 1, seed % 4, seed).llrs;
    for (std::size_t at = 0; at < soft.size(); ++at) {
        soft[at] = seed % 3 == 1 ? std::round(soft[at] / 2) : soft[at];
        soft[at] = seed % 6 == 2 && at % 3 == 0 ? 0 : soft[at];
        soft[at] = seed % 6 == 5 && at % 4 == 1 ? NAN : soft[at];
    }
    return soft;
}

GCD_TEST(lists_equal_brute_force_with_ties_and_erasures)
{
    unsigned seed = 0;
    for (const std::string& kernels : available_kernels()) {
        for (const char* spec : { "random:1,1",
                                  "random:9,1",
                                  "random:7,7",
                                  "random:12,6,seed=2",
                                  "random:15,10,seed=3",
                                  "hamming:15,11",
                                  "rm:16,5",
                                  "bch:15,7",
                                  "random:70,9,seed=4",
                                  "random:300,7,seed=5" }) {
            const code::sptr tested = code::make(spec);
            const bytes all = every_codeword(*tested);
            for (const std::string algorithm : { "auto",
                                                 "gcd",
                                                 "gcd,parallel_bits=0",
                                                 "gcd,parallel_bits=3",
                                                 "osd,parallel_bits=1",
                                                 "esd",
                                                 "gnd" }) {
                for (const int list_size : { 1, 2, 7, 40 }) {
                    const std::string options = text(algorithm,
                                                     ",max_queries=0,list_size=",
                                                     list_size,
                                                     ",kernels=",
                                                     kernels);
                    const decoder::sptr searching = decoder_for(tested, options);
                    for (int frame = 0;
                         frame < 6 && (algorithm != "gnd" || tested->n() < 16);
                         ++frame) {
                        assert_list_is_lightest(
                            *tested, all, *searching, awkward_frame(*tested, ++seed));
                    }
                }
            }
        }
    }
}

GCD_TEST(auto_is_exact_where_it_rebases_and_uses_the_distance)
{
    for (const std::string& kernels : available_kernels()) {
        for (const char* spec : { "golay:24,12",
                                  "rm:32,16",
                                  "bch:63,10",
                                  "ebch:128,15",
                                  "hamming:15,11",
                                  "ebch:32,21" }) {
            const code::sptr tested = code::make(spec);
            const noisy_frames sent(
                *tested, 2 * tested->k() > tested->n() ? 5000 : 100, 1, 6);
            const decoded fast(tested, "parallel_bits=2,kernels=" + kernels, sent.llrs);
            CPPUNIT_ASSERT(fast.bits ==
                           decoded(tested, "gcd,max_queries=0", sent.llrs).bits);
            CPPUNIT_ASSERT(std::all_of(fast.status.begin(),
                                       fast.status.end(),
                                       std::mem_fn(&frame_status::exact)));
        }
    }
}

GCD_TEST(golay_corrects_all_2325_patterns)
{
    const code::sptr golay = code::make("golay:24,12");
    std::set<std::uint32_t> patterns{ 0 };
    for (std::uint32_t triple = 0; triple < 24 * 24 * 24; ++triple) {
        patterns.insert(1U << (triple % 24) | 1U << (triple / 24 % 24) |
                        1U << (triple / 576));
    }
    CPPUNIT_ASSERT(patterns.size() == 2325);
    const noisy_frames sent(*golay, patterns.size(), 0, 7);
    std::vector<float> soft;
    for (const std::uint32_t pattern : patterns) {
        for (std::size_t bit = 0; bit < 24; ++bit) {
            soft.push_back(
                (sent.codewords[soft.size()] ^ ((pattern >> bit) & 1U)) != 0 ? 1 : -1);
        }
    }
    for (const std::string& kernels : available_kernels()) {
        for (const std::string algorithm : { "auto", "gcd", "gcd,parallel_bits=0" }) {
            CPPUNIT_ASSERT(
                decoded(golay, text(algorithm, ",kernels=", kernels), soft).bits ==
                sent.payloads);
        }
    }
}

std::uint64_t total_queries(const decoded& result)
{
    std::uint64_t total = 0;
    for (const frame_status& status : result.status) {
        total += status.queries;
    }
    return total;
}

GCD_TEST(example_1_counts_queries_exactly)
{
    // Each coset of the Hamming code has 16 words: p0 for the code, p1 for the seven
    // others.
    const code::sptr hamming = code::make("hamming:7,4");
    const bytes all = every_codeword(*hamming);
    std::vector<float> codewords(all.size());
    std::transform(
        all.begin(), all.end(), codewords.begin(), [](int bit) { return 2 * bit - 1; });
    std::vector<float> others;
    for (std::size_t flipped = 0; flipped < 7; ++flipped) {
        for (std::size_t at = 0; at < all.size(); ++at) {
            others.push_back(at % 7 == flipped ? -codewords[at] : codewords[at]);
        }
    }
    CPPUNIT_ASSERT(total_queries({ hamming, "gcd,parallel_bits=0", codewords }) == 16);
    CPPUNIT_ASSERT(total_queries({ hamming, "gnd", codewords }) == 16);
    CPPUNIT_ASSERT(total_queries({ hamming, "gcd,parallel_bits=0", others }) ==
                   16UL * 17);
    CPPUNIT_ASSERT(total_queries({ hamming, "gnd", others }) == 16UL * 35);
}

GCD_TEST(gcd_never_asks_more_than_gnd)
{
    for (const char* spec : { "hamming:15,11", "random:16,8", "rm:16,5" }) {
        const code::sptr tested = code::make(spec);
        for (unsigned seed = 0; seed < 300; ++seed) {
            const std::vector<float> soft = awkward_frame(*tested, seed);
            const std::string list = ",list_size=" + std::to_string(1 + seed % 5);
            CPPUNIT_ASSERT(
                total_queries({ tested, "gcd,parallel_bits=0" + list, soft }) <=
                total_queries({ tested, "gnd" + list, soft }));
        }
    }
}

GCD_TEST(exact_is_never_claimed_for_a_wrong_word)
{
    const code::sptr tested = code::make("rm:32,16");
    const noisy_frames sent(*tested, 400, 1, 8);
    const decoded best(tested, "gcd,max_queries=0", sent.llrs);
    for (const char* options : { "gcd,parallel_bits=0,max_queries=20",
                                 "gcd,max_queries=2",
                                 "gcd,max_soft_weight=2",
                                 "gcd,tolerated_loss=0.1",
                                 "gcd,stop_margin=auto,parallel_bits=2",
                                 "gnd,max_queries=500",
                                 "auto,parallel_bits=0,max_queries=3",
                                 "osd,stop_margin=5,parallel_bits=1" }) {
        const decoded cut(tested, options, sent.llrs);
        const std::uint64_t budget =
            decoder_options::parse(options).max_queries.value_or(UINT64_MAX);
        std::size_t exact = 0;
        for (std::size_t frame = 0; frame < cut.status.size(); ++frame) {
            const frame_status& status = cut.status[frame];
            exact += status.exact ? 1 : 0;
            CPPUNIT_ASSERT(status.queries <= budget);
            CPPUNIT_ASSERT(!status.exact ||
                           status.metric <= best.status[frame].metric + 1e-4);
        }
        CPPUNIT_ASSERT_MESSAGE(options, exact > 0 && exact < cut.status.size());
        CPPUNIT_ASSERT(encode(*tested, cut.bits) == cut.codewords);
    }
}

GCD_TEST(the_genie_stops_at_the_truth)
{
    const code::sptr tested = code::make("random:24,12");
    const noisy_frames sent(*tested, 300, 3, 9);
    std::vector<frame_status> status(300);
    decoder_for(tested, "genie,parallel_bits=0")
        ->decode_items(
            { sent.llrs.data(), input_format::float32, 0, sent.codewords.data() },
            300,
            { nullptr, nullptr, status.data() });
    const decoded unaided(tested, "gcd,parallel_bits=0", sent.llrs);
    for (std::size_t frame = 0; frame < 300; ++frame) {
        std::vector<float> towards_truth;
        for (std::size_t at = 24 * frame; at < 24 * frame + 12; ++at) {
            towards_truth.push_back(sent.codewords[at] != 0 ? sent.llrs[at]
                                                            : -sent.llrs[at]);
        }
        CPPUNIT_ASSERT(
            status[frame].queries ==
            rank_of_true_pattern(towards_truth, unaided.status[frame].queries));
    }
    assert_refused("must be told the codewords",
                   [&] { const decoded result(tested, "genie", sent.llrs); });
}

GCD_TEST(a_stop_check_ends_an_unlimited_search)
{
    const code::sptr tested = code::make("random:200,100");
    const noisy_frames sent(*tested, 1, -5, 10);
    const decoder::sptr searching = decoder_for(tested, "gcd,max_queries=0");
    int calls = 0;
    searching->set_stop_check([&] { return ++calls == 3; });
    frame_status status;
    searching->decode(sent.llrs.data(), 1, { nullptr, nullptr, &status });
    CPPUNIT_ASSERT(calls == 3 && !status.exact);
}

GCD_TEST(only_a_search_that_spends_max_queries_has_run_out)
{
    const code::sptr tested = code::make("rm:64,42");
    const noisy_frames sent(*tested, 50, 3, 10);
    const auto statuses = [&](const std::string& limit) {
        std::vector<frame_status> all(50);
        decoder_for(tested, "gcd,parallel_bits=0," + limit)
            ->decode(sent.llrs.data(), all.size(), { nullptr, nullptr, all.data() });
        return all;
    };
    const auto unlimited = statuses("max_queries=0");
    const auto limited = statuses("max_queries=100");
    const auto truncated = statuses("max_soft_weight=0.5");
    std::size_t count = 0;
    for (std::size_t frame = 0; frame < limited.size(); ++frame) {
        CPPUNIT_ASSERT_EQUAL(unlimited[frame].queries > 100, limited[frame].ran_out);
        CPPUNIT_ASSERT(!unlimited[frame].ran_out && !truncated[frame].ran_out);
        count += limited[frame].ran_out ? 1 : 0;
    }
    CPPUNIT_ASSERT(count > 5 && count < 45);
}

GCD_TEST(a_stop_check_reaches_the_search_that_vouches_for_a_folded_crc)
{
    const code::sptr tested = code::make("random:200,100,outer_crc=crc11");
    const noisy_frames sent(*tested, 1, -5, 10);
    // The folded search is too short to ask.
    const decoder::sptr searching =
        decoder_for(tested, "crc_mode=fold,max_soft_weight=1e-9");
    int calls = 0;
    searching->set_stop_check([&] { return ++calls > 0; });
    frame_status status;
    searching->decode(sent.llrs.data(), 1, { nullptr, nullptr, &status });
    CPPUNIT_ASSERT(calls > 0);
}

} // namespace
} // namespace gr::gcd::testing
